//! Durations as scripts and switches write them, exactly to the nanosecond.

use std::time::Duration;

use super::notation::printable;

/// The longest duration, which keeps a simulated wait finite.
const LONGEST: Duration = Duration::from_secs(30 * 24 * 3600);

/// Each unit, with its length in milliseconds. A longer name comes before one that ends it.
const UNITS: [(&str, u128); 5] =
    [("ms", 1), ("s", 1000), ("min", 60_000), ("m", 60_000), ("h", 3_600_000)];

pub(crate) fn spell(span: Duration) -> String {
    let exact = format!("{}.{:06}", span.as_millis(), span.subsec_nanos() % 1_000_000);
    format!("{}ms", exact.trim_end_matches('0').trim_end_matches('.'))
}

/// Reads `250ms`, `1.5s` or `5m`.
pub(crate) fn parse(text: &str) -> Result<Duration, String> {
    let lower = text.to_ascii_lowercase();
    let in_unit = |(name, length)| nanoseconds(lower.strip_suffix(name)?.trim_end(), length);
    let parsed = UNITS.into_iter().find_map(in_unit).map(Duration::from_nanos);
    parsed.filter(|&span| span <= LONGEST).ok_or_else(|| {
        format!(
            "`{}` is not a duration of up to 30 days; write it like 250ms or 3s, or 10m",
            printable(text)
        )
    })
}

/// Checks the position of a switch that takes a duration, a bare 0, or one `word`.
pub(crate) fn check_position(given: &str, word: &str) -> Result<(), String> {
    if given == word || given == "0" {
        return Ok(());
    }
    parse(given).map(drop).map_err(|_| "that is no duration".into())
}

/// A decimal number of a unit, if that is a whole number of nanoseconds.
fn nanoseconds(number: &str, unit_in_milliseconds: u128) -> Option<u64> {
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let digits = format!("{whole}{fraction}");
    if whole.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return None;
    }
    let scaled = digits.parse::<u128>().ok()?.checked_mul(unit_in_milliseconds * 1_000_000)?;
    let scale = 10_u128.checked_pow(fraction.len().try_into().ok()?)?;
    scaled.is_multiple_of(scale).then(|| (scaled / scale).try_into().ok())?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_are_exact_both_ways() {
        for nanos in [0, 1, 1_041_666, 250_000_000, 10_000_000_000] {
            let span = Duration::from_nanos(nanos);
            assert_eq!(parse(&spell(span)), Ok(span));
        }
        assert_eq!(parse("1.5S"), Ok(Duration::from_millis(1500)));
        assert_eq!(parse("2 min"), parse("120s"));
        for bad in ["3", "s", "-1s", "+1s", "1e3ms", "0.0000001ms", "99999999999999999999s"] {
            assert!(parse(bad).is_err(), "{bad}");
        }
    }
}
