//! Bit 8, made and checked here for every line.
//!
//! Ports are opened as eight bits without parity. That puts the same bits on the wire, and
//! keeps a damaged character distinct from a break.

use crate::terminal::{Code, Parity};

pub(crate) const PARITY_BIT: u8 = 0x80;

/// The byte on the wire for a peer's code.
pub(crate) fn add(line: Code, code: u8) -> u8 {
    let Code::Ascii(parity) = line else { return code };
    let code = code & !PARITY_BIT;
    let is_odd = code.count_ones() % 2 == 1;
    let is_set = match parity {
        Parity::None | Parity::Space => false,
        Parity::Mark => true,
        Parity::Even => is_odd,
        Parity::Odd => !is_odd,
    };
    if is_set { code | PARITY_BIT } else { code }
}

/// Whether any byte at all could be unacceptable.
pub(crate) fn can_fail(line: Code) -> bool {
    !matches!(line, Code::Ascii(Parity::None) | Code::Ebcdic(_))
}

/// Whether a byte from the wire is acceptable.
pub(crate) fn is_good(line: Code, byte: u8) -> bool {
    !can_fail(line) || add(line, byte) == byte
}

/// The peer's code for a byte from the wire.
pub(crate) fn strip(line: Code, byte: u8) -> u8 {
    match line {
        Code::Ascii(_) => byte & !PARITY_BIT,
        Code::Ebcdic(_) => byte,
    }
}

/// The codes for bytes from the wire. Each that failed has bit 8 set, as a flag.
pub(super) fn check(line: Code, bytes: &[u8]) -> Vec<u8> {
    // The commonest flood needs only copying.
    if !can_fail(line) && bytes.is_ascii() {
        return bytes.to_vec();
    }
    let flag = |byte| if is_good(line, byte) { 0 } else { PARITY_BIT };
    bytes.iter().map(|&byte| strip(line, byte) | flag(byte)).collect()
}

/// Whether [`check`] found this code damaged.
pub(super) fn is_flagged(line: Code, code: u8) -> bool {
    strip(line, code) != code
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_parity_sets_bit_8_its_own_way() {
        let on_wire = |parity| [b'A', b'C'].map(|code| add(Code::Ascii(parity), code));
        assert_eq!(on_wire(Parity::Even), [0x41, 0xC3]);
        assert_eq!(on_wire(Parity::Odd), [0xC1, 0x43]);
        assert_eq!(on_wire(Parity::Mark), [0xC1, 0xC3]);
        assert_eq!(on_wire(Parity::Space), [0x41, 0x43]);
        assert_eq!(on_wire(Parity::None), [0x41, 0x43]);
    }

    #[test]
    fn one_flipped_bit_always_fails_even_and_odd_parity() {
        for line in [Code::Ascii(Parity::Even), Code::Ascii(Parity::Odd)] {
            for byte in (0..128).map(|code| add(line, code)) {
                assert!(is_good(line, byte));
                assert!((0..8).all(|bit| !is_good(line, byte ^ 1 << bit)));
            }
        }
    }

    #[test]
    fn no_parity_ignores_bit_8() {
        let line = Code::Ascii(Parity::None);
        assert!(is_good(line, 0xC1));
        assert_eq!(strip(line, 0xC1), b'A');
    }
}
