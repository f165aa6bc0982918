//! What the common kinds of USB adapter cannot do, by the source of their Linux drivers.

/// How far two ends' rates may differ, as a share. At twice this no character is readable.
const RATE_TOLERANCE: f64 = 0.025;

/// A PC's own port makes this rate divided by a whole number.
const BUILT_IN_CLOCK: u32 = 115_200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Adapter {
    driver: &'static str,
    name: &'static str,
    lowest_baud: u32,
    /// Whether it is known to make any rate from there up.
    has_every_rate: bool,
    pub(super) reports_break: bool,
    pub(super) reports_cts: bool,
}

const UNKNOWN: Adapter = Adapter {
    driver: "",
    name: "",
    lowest_baud: 0,
    has_every_rate: false,
    reports_break: true,
    reports_cts: true,
};

const ADAPTERS: &[Adapter] = &[
    // Below this its divisor overflows, and the driver still reports the rate that was asked for.
    Adapter { driver: "ftdi_sio", name: "FTDI", lowest_baud: 184, has_every_rate: true, ..UNKNOWN },
    // The older chips have only a list of rates, and the driver reports the one that it chose.
    Adapter { driver: "cp210x", name: "CP210x", lowest_baud: 300, ..UNKNOWN },
    Adapter {
        driver: "ch341-uart",
        name: "CH340",
        lowest_baud: 46,
        has_every_rate: true,
        reports_break: false,
        ..UNKNOWN
    },
    Adapter { driver: "pl2303", name: "PL2303", lowest_baud: 46, has_every_rate: true, ..UNKNOWN },
    // The class has no CTS, so the driver says that it is always up.
    Adapter { driver: "cdc_acm", name: "CDC-ACM", reports_cts: false, ..UNKNOWN },
];

impl Adapter {
    /// A system that does not name the driver gives the adapter's own name.
    pub(super) fn with_driver(driver: Option<&str>) -> Self {
        let is_it = |it: &&Self| driver.is_some_and(|name| name == it.driver || name == it.name);
        *ADAPTERS.iter().find(is_it).unwrap_or(&UNKNOWN)
    }

    /// Says so, and which ports would do, if it cannot make the rate that it was asked for.
    pub(super) fn rate_warning(&self, asked: u32, reported: u32) -> Option<String> {
        let Self { name, lowest_baud, .. } = *self;
        let problem = if asked < lowest_baud {
            format!("this {name} adapter cannot make {asked} baud, or any rate under {lowest_baud}")
        } else if !is_close(asked, reported) {
            format!("this port cannot make {asked} baud, and runs at {reported}")
        } else {
            return None;
        };
        Some(format!("{problem}; {}", self.alternatives(asked)))
    }

    /// The other kinds of port that can make a rate, as a clause.
    pub(super) fn alternatives(&self, baud: u32) -> String {
        let able = ADAPTERS.iter().filter(|it| it.has_every_rate && it.lowest_baud <= baud);
        let names = Vec::from_iter(able.filter(|&it| it != self).map(|it| it.name));
        let divisor = (BUILT_IN_CLOCK + baud / 2) / baud.max(1);
        let built_in = BUILT_IN_CLOCK.checked_div(divisor).filter(|&made| is_close(baud, made));
        let built_in = if built_in.is_some() { ", and so can a built-in port" } else { "" };
        format!("{} adapters can{built_in}", in_a_sentence(&names))
    }
}

/// Whether a port at the `made` rate can talk to one at the `wanted`.
pub(super) fn is_close(wanted: u32, made: u32) -> bool {
    f64::from(wanted.abs_diff(made)) <= f64::from(wanted) * RATE_TOLERANCE
}

/// Such as "A, B and C".
fn in_a_sentence(names: &[&str]) -> String {
    match names {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn warning(driver: &str, asked: u32, reported: u32) -> Option<String> {
        Adapter::with_driver(Some(driver)).rate_warning(asked, reported)
    }

    #[test]
    fn a_rate_under_an_adapter_s_floor_is_named_whatever_its_driver_reports() {
        let cure = "CH340 and PL2303 adapters can, and so can a built-in port";
        let ftdi = format!("this FTDI adapter cannot make 110 baud, or any rate under 184; {cure}");
        assert_eq!(warning("ftdi_sio", 110, 110), Some(ftdi));
        for reported in [150, 300] {
            let warning = warning("cp210x", 150, reported).unwrap();
            assert!(warning.ends_with(&format!("150 baud, or any rate under 300; {cure}")));
        }
    }

    #[test]
    fn a_rate_that_the_driver_changed_is_named() {
        let changed = warning("cp210x", 2000, 2400).unwrap();
        assert!(
            changed.contains("cannot make 2000 baud, and runs at 2400; FTDI, CH340 and PL2303")
        );
        assert!(warning("serial", 230_400, 9600).unwrap().ends_with("PL2303 adapters can"));
    }

    #[test]
    fn a_rate_that_is_near_enough_passes() {
        for (driver, asked, reported) in [
            ("ftdi_sio", 300, 300),
            ("ch341-uart", 110, 110),
            ("pl2303", 110, 109),
            ("cp210x", 115_200, 115_384),
            ("cdc_acm", 50, 50),
        ] {
            assert_eq!(warning(driver, asked, reported), None);
        }
    }
}
