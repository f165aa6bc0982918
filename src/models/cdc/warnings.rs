//! The switches with which the cluster runs, but not as they suggest.

use super::configuration::{Configuration, own_unit, switch_error};
use super::switches::{
    LAST_DISPLAY, LINE_SPACING, PRINTER_POWER, PRINTER_READY, PRINTER_TYPE, SCROLL,
    SLAVE_CHARACTERS, SLAVE_SCROLL, SLAVES,
};
use super::unit::Role;
use crate::protocol::mode4::status::PrinterKind;
use crate::terminal::{Settings, SwitchWarning};

const NO_PRINTER: &str = "does nothing without a printer; set `printer-address`";
const NO_SLAVES: &str = "does nothing without other displays; set `slaves`";
const SHORT_PAGE: &str = "does nothing on the short page; set lines=24";

pub(super) fn find(settings: &Settings, own_role: Role) -> Vec<SwitchWarning> {
    let Ok(configuration) = Configuration::read(settings, own_role) else { return Vec::new() };
    let own = own_unit(settings, own_role);
    if let Some((switch, error)) = switch_error(settings, &own) {
        let problem = format!("stops the unit with {error}");
        return vec![SwitchWarning::new(settings, &switch, problem)];
    }
    let Configuration { options, units, .. } = &configuration;
    let unscanned = units.iter().filter(|unit| !configuration.is_scanned(unit));
    let unscanned = Vec::from_iter(unscanned.map(|unit| unit.display.to_string())).join(", ");
    let unreached = format!("keeps the host from reaching {unscanned}; set it to auto");
    let printers =
        Vec::from_iter(units.iter().filter_map(|it| it.printer.map(|_| it.printer_kind)));
    let has_no_slaves = settings.get(&SLAVES).is_empty();
    let slaves_scroll = settings.get(&SLAVE_SCROLL) == Some(true);
    let problems = [
        (LAST_DISPLAY.spec, !unscanned.is_empty(), unreached.as_str()),
        (SCROLL.spec, !options.can_scroll(), SHORT_PAGE),
        (SLAVE_CHARACTERS.spec, has_no_slaves, NO_SLAVES),
        (SLAVE_SCROLL.spec, has_no_slaves, NO_SLAVES),
        (SLAVE_SCROLL.spec, slaves_scroll && !options.can_scroll(), SHORT_PAGE),
        (PRINTER_POWER.spec, printers.is_empty(), NO_PRINTER),
        (PRINTER_TYPE.spec, own.printer.is_none(), NO_PRINTER),
        (PRINTER_READY.spec, printers.is_empty(), NO_PRINTER),
        (
            LINE_SPACING.spec,
            !printers.contains(&PrinterKind::NonImpact),
            "does nothing without a non-impact printer; set `printer-type`",
        ),
    ];
    SwitchWarning::for_moved(settings, problems)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::cdc::switches::SLAVE;

    fn warnings(role: Role, positions: &str) -> Vec<String> {
        let mut settings = Settings::new(SLAVE);
        for (name, value) in positions.split(' ').filter_map(|switch| switch.split_once('=')) {
            settings.set(name, value).unwrap();
        }
        Configuration::read(&settings, role).unwrap();
        find(&settings, role).iter().map(ToString::to_string).collect()
    }

    #[test]
    fn a_switch_that_cannot_work_is_named_once_with_the_cure() {
        for (role, positions, words) in [
            (Role::Master, "last-display=143 slaves=143,144,150", "from reaching 144, 150;"),
            (Role::Slave, "last-display=none", "from reaching 142;"),
            (Role::Master, "scroll=on lines=16", "set lines=24"),
            (Role::Master, "printer-type=non-impact printer-address=none", "without a printer"),
            (Role::Slave, "printer-type=non-impact station-address=157", "without a printer"),
            (Role::Master, "printer-ready=off printer-address=none", "without a printer"),
            (Role::Master, "printer-power=off printer-address=none", "without a printer"),
            (Role::Master, "slave-characters=64", "set `slaves`"),
            (Role::Slave, "slave-scroll=on lines=16", "set `slaves`"),
            (Role::Master, "slave-scroll=on lines=16 slaves=143", "set lines=24"),
            (Role::Master, "line-spacing=2", "without a non-impact printer"),
            (Role::Slave, "station-address=141", "SWITCH ERROR: set station-address"),
            (Role::Master, "printer-address=141", "SWITCH ERROR: set printer-address"),
            (Role::Master, "expanded-memory=off", "SWITCH ERROR: set lines=16"),
        ] {
            let [warning] = &warnings(role, positions)[..] else { panic!("{positions}") };
            assert_eq!(warning.split('`').nth(1), positions.split(' ').next());
            assert!(warning.contains(words), "{warning}");
        }
    }

    #[test]
    fn switches_that_work_pass() {
        for positions in [
            "last-display=145 slaves=144:157",
            "scroll=on",
            "slave-scroll=off slave-characters=64 lines=16 slaves=143",
            "lines=16 expanded-memory=off",
            "line-spacing=2 printer-ready=off printer-address=none slaves=144:145:non-impact",
        ] {
            assert_eq!(warnings(Role::Master, positions), [""; 0], "{positions}");
        }
    }
}
