//! The trials of data, BREAK and the modem lines.

use std::time::Duration;

use super::probe::{Arrival, Probe, Stopped};
use crate::line::device::Signal;

/// Long enough that the 16 ms for which a USB adapter may keep a character hardly shows.
const SENDING_TIME: Duration = Duration::from_secs(2);

/// So much is sent ahead of what has come back that the port is never idle.
const AHEAD: Duration = Duration::from_millis(500);
const FEWEST_AHEAD: usize = 12;

/// For a port that is far faster than it should be, the trial ends at this many times its due.
const MOST_TIMES_DUE: usize = 8;

/// After so long without a character, no more are coming.
const SILENCE: Duration = Duration::from_secs(2);

/// The shortest run of arrivals from which a rate is worked out.
const SHORTEST_SPAN: Duration = Duration::from_millis(500);

/// Longer than two characters at the lowest rate.
const BREAK_LENGTH: Duration = Duration::from_millis(500);

/// Allowed for an adapter to report a change.
const SETTLING: Duration = Duration::from_millis(200);

/// The start bit, eight bits and the stop bit.
const BITS: f64 = 10.0;

#[derive(Debug, PartialEq, Eq)]
pub(super) struct DataTrial {
    pub(super) sent: usize,
    pub(super) received: usize,
    /// How many came back as they were sent, before the first that did not.
    pub(super) intact: usize,
    pub(super) measured_baud: Option<u32>,
}

impl DataTrial {
    pub(super) fn has_passed(&self) -> bool {
        self.intact == self.sent && self.received == self.sent
    }
}

/// What came back for a break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BreakEcho {
    Break,
    Nul,
    Nothing,
}

/// What moves one of the modem's lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Rts,
    Dtr,
    /// Nothing does, and this is its level.
    Fixed(bool),
}

/// Every value in turn, in an order in which even a few move each bit both ways.
fn pattern(place: usize) -> u8 {
    (place as u8).wrapping_mul(0x55)
}

pub(super) fn try_data(port: &mut impl Probe, baud: u32) -> Result<DataTrial, Stopped> {
    let due_in = |span: Duration| (span.as_secs_f64() * f64::from(baud) / BITS) as usize;
    let ahead = due_in(AHEAD).max(FEWEST_AHEAD);
    let most = due_in(SENDING_TIME) * MOST_TIMES_DUE;
    // Whatever was waiting is not an echo.
    gather(port, SETTLING)?;
    let start = port.now();
    let mut sent = 0;
    let mut received = Vec::new();
    let mut arrivals = Vec::new();
    loop {
        if port.now() < start + SENDING_TIME {
            let end = most.min(received.len() + ahead);
            port.send(&Vec::from_iter((sent..end).map(pattern)));
            sent = sent.max(end);
        }
        let last_heard = arrivals.last().map_or(start, |&(time, _)| time);
        if received.len() >= sent || port.now() >= last_heard + SILENCE {
            break;
        }
        let data = port.listen(last_heard + SILENCE)?.data;
        if !data.is_empty() {
            received.extend(data);
            arrivals.push((port.now(), received.len()));
        }
    }
    let is_intact = |&(place, &byte): &(usize, &u8)| byte == pattern(place);
    let intact = received.iter().take(sent).enumerate().take_while(is_intact).count();
    Ok(DataTrial { sent, received: received.len(), intact, measured_baud: rate_of(&arrivals) })
}

/// The slope of the count against time, by least squares, which one late wake-up hardly moves.
fn rate_of(arrivals: &[(Duration, usize)]) -> Option<u32> {
    if arrivals.last()?.0 - arrivals.first()?.0 < SHORTEST_SPAN {
        return None;
    }
    let points = arrivals.iter().map(|&(time, count)| (time.as_secs_f64(), count as f64));
    let mean_time = points.clone().map(|(time, _)| time).sum::<f64>() / arrivals.len() as f64;
    let rise: f64 = points.clone().map(|(time, count)| (time - mean_time) * count).sum();
    let run: f64 = points.map(|(time, _)| (time - mean_time).powi(2)).sum();
    Some((rise / run * BITS).round() as u32)
}

pub(super) fn try_break(port: &mut impl Probe) -> Result<BreakEcho, Stopped> {
    port.signal(Signal::Break(true));
    let during = gather(port, BREAK_LENGTH);
    port.signal(Signal::Break(false));
    let echoes = [during?, gather(port, SETTLING)?];
    Ok(if echoes.iter().any(|echo| echo.has_break) {
        BreakEcho::Break
    } else if echoes.iter().any(|echo| echo.data.contains(&0)) {
        BreakEcho::Nul
    } else {
        BreakEcho::Nothing
    })
}

/// Finds what moves each of the modem's lines, if the port has any.
pub(super) fn try_modem_lines(port: &mut impl Probe) -> Result<Option<[Source; 3]>, Stopped> {
    let mut inputs_with = |rts, dtr| {
        port.signal(Signal::Rts(rts));
        port.signal(Signal::Dtr(dtr));
        gather(port, SETTLING).map(|_| port.inputs())
    };
    let levels = (inputs_with(false, false)?, inputs_with(true, false)?, inputs_with(false, true)?);
    let (Some(at_rest), Some(with_rts), Some(with_dtr)) = levels else { return Ok(None) };
    Ok(Some(std::array::from_fn(|input| match at_rest[input] {
        false if with_rts[input] => Source::Rts,
        false if with_dtr[input] => Source::Dtr,
        level => Source::Fixed(level),
    })))
}

/// All that arrives within `span`.
fn gather(port: &mut impl Probe, span: Duration) -> Result<Arrival, Stopped> {
    let until = port.now() + span;
    let mut all = Arrival::default();
    while port.now() < until {
        let arrival = port.listen(until)?;
        all.data.extend(arrival.data);
        all.has_break |= arrival.has_break;
    }
    Ok(all)
}
