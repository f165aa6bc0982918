//! Recording what the codec makes of a stream, for tests and the fuzzer.

use super::codec::{Codec, Role};
use super::com_port::ComPort;
use super::identity::Identity;
use crate::line::device::Heard;
use crate::line::terminal_type::TerminalType;

pub(super) const CLIENT: Role =
    Role::Client(Identity { terminal_type: TerminalType::DUMB, rows: 24, columns: 255 });

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Decoding {
    pub(super) data: Vec<u8>,
    /// Each signal, and how much data came before it.
    pub(super) signals: Vec<(usize, Heard<'static>)>,
    pub(super) answers: Vec<u8>,
}

impl Decoding {
    pub(super) fn of<'a>(codec: &mut Codec, reads: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let Self { mut data, mut signals, mut answers } = Self::default();
        for raw in reads {
            codec.decode(raw, &mut answers, &mut |heard| match heard {
                Heard::Data(bytes) => data.extend_from_slice(bytes),
                Heard::Break => signals.push((data.len(), Heard::Break)),
                Heard::BreakEnded => signals.push((data.len(), Heard::BreakEnded)),
                Heard::Carrier(level) => signals.push((data.len(), Heard::Carrier(level))),
            });
        }
        Self { data, signals, answers }
    }
}

/// A codec that has sent its greeting.
pub(super) fn greeted(role: Role) -> Codec {
    let mut codec = Codec::new(role);
    codec.greet(&mut Vec::new());
    codec
}

/// Panics unless a stream means the same however it is cut into reads.
pub(crate) fn check_any_split(stream: &[u8]) {
    let port_client = || Role::PortClient(ComPort::new(9600, 1, true));
    for role in [|| CLIENT, port_client, || Role::Server] {
        let read_by = |size| Decoding::of(&mut greeted(role()), stream.chunks(size));
        let whole = read_by(usize::MAX);
        assert!(whole.data.len() <= stream.len());
        for size in [1, 2, 3, 7] {
            assert_eq!(read_by(size), whole, "in reads of {size}");
        }
    }
}
