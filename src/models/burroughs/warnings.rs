//! The switches with which the unit runs, but not as they suggest.

use super::configuration::Configuration;
use super::switches::{
    ADDRESS, FORMS_COMPOSE, GROUPS, IDENTIFICATION, IDENTIFICATION_ADDRESS, MultiSelect,
    PRINTER_BUFFER,
};
use crate::protocol::poll_select::{Address, Procedure};
use crate::terminal::{Settings, SwitchSpec, SwitchWarning};

pub(super) fn find(settings: &Settings) -> Vec<SwitchWarning> {
    let Ok(configuration) = Configuration::read(settings) else { return Vec::new() };
    let Configuration { rules, options, ref sections, .. } = configuration;
    let has_no_addresses = rules.procedure == Procedure::PointToPoint;
    let misnamed = |switch: &SwitchSpec, unit, verb| {
        misnamed_address(settings.position(switch), unit, &configuration, verb)
    };
    let unanswered = misnamed(&ADDRESS.spec, rules.unit, "call");
    let unsent = misnamed(&IDENTIFICATION_ADDRESS.spec, rules.identity, "expect");
    let mut problems = vec![
        (ADDRESS.spec, has_no_addresses, "does nothing point to point; set procedure=addressed"),
        (ADDRESS.spec, unanswered.is_some(), unanswered.as_deref().unwrap_or_default()),
        (
            IDENTIFICATION_ADDRESS.spec,
            has_no_addresses,
            "does nothing point to point; set procedure=addressed",
        ),
        (
            IDENTIFICATION_ADDRESS.spec,
            !rules.has_identification,
            "is left off replies and messages; set identification=on",
        ),
        (IDENTIFICATION_ADDRESS.spec, unsent.is_some(), unsent.as_deref().unwrap_or_default()),
        (PRINTER_BUFFER.spec, !options.printer, "has nothing to print on; set printer=on"),
        (
            PRINTER_BUFFER.spec,
            has_no_addresses,
            "cannot be selected point to point; set procedure=addressed",
        ),
        (
            IDENTIFICATION.spec,
            configuration.has_nameless_monitors(),
            "leaves the host unable to tell which monitor is sending; turn it on",
        ),
        (
            FORMS_COMPOSE.spec,
            !options.forms && !options.aic,
            "has nothing to suspend; set forms=on or aic=on",
        ),
    ];
    for (screen, group) in (0..).zip(&GROUPS) {
        let is_absent = sections.iter().all(|allocation| allocation.number != screen);
        let is_unpolled = rules.procedure != Procedure::Multipoint;
        let is_unfitted = options.multi_select < MultiSelect::Group;
        problems.extend([
            (group.spec, is_absent, "is for a screen that the memory lacks; change `memory`"),
            (group.spec, is_unpolled, "is never selected; set procedure=multipoint"),
            (group.spec, is_unfitted, "is never selected; set multi-select=group"),
        ]);
    }
    SwitchWarning::for_moved(settings, problems)
}

/// The low bits of AD2 are not jumpers but the screen and the print bit (Fig. II-63), so an
/// address that sets any may name no monitor.
fn misnamed_address(
    given: &str,
    unit: Address,
    configuration: &Configuration,
    verb: &str,
) -> Option<String> {
    let own = Vec::from_iter(configuration.monitors().map(|it| unit.of_screen(it.number)));
    if own.iter().chain([&unit]).any(|address| address.0 == given.as_bytes()) {
        return None;
    }
    let own = Vec::from_iter(own.iter().map(ToString::to_string)).join(" or ");
    Some(format!(
        "names no monitor, since the low three bits of its second character choose a screen and \
         the printer; have the host {verb} {own}"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::burroughs::switches::SWITCHES;

    fn warnings(positions: &str) -> Vec<String> {
        let mut settings = Settings::new(SWITCHES);
        for (name, value) in positions.split(' ').filter_map(|switch| switch.split_once('=')) {
            settings.set(name, value).unwrap();
        }
        Configuration::read(&settings).unwrap();
        find(&settings).iter().map(ToString::to_string).collect()
    }

    #[test]
    fn a_switch_that_cannot_work_is_named_once_with_the_cure() {
        for (positions, cure) in [
            ("address=11", "have the host call 10"),
            ("address=A4", "have the host call A0"),
            ("address=11 memory=506+506", "have the host call 10 or 12"),
            ("address=11 memory=250+762 printer-buffer=1", "have the host call 10"),
            ("address=11 procedure=point-to-point", "set procedure=addressed"),
            ("identification-address=A1", "have the host expect A0"),
            ("identification-address=A0 identification=off", "set identification=on"),
            ("identification-address=A0 procedure=point-to-point", "set procedure=addressed"),
            ("group-1=A memory=506+506", "change `memory`"),
            ("group-0=A procedure=addressed", "set procedure=multipoint"),
            ("group-0=A multi-select=broadcast", "set multi-select=group"),
            ("printer-buffer=1 memory=250+762 printer=off", "set printer=on"),
            ("printer-buffer=1 memory=250+762 procedure=point-to-point", "set procedure=addressed"),
            ("identification=off memory=506+506 procedure=addressed", "turn it on"),
            ("forms-compose=on forms=off", "set forms=on or aic=on"),
        ] {
            let [warning] = &warnings(positions)[..] else { panic!("{positions}") };
            assert_eq!(warning.split('`').nth(1), positions.split(' ').next());
            assert!(warning.ends_with(cure), "{warning}");
        }
    }

    #[test]
    fn switches_that_work_pass() {
        for positions in [
            "address=18",
            "identification-address=A0",
            "identification-address=AUTO identification=off",
            "address=11 memory=250+762",
            "address=10 memory=250+762 printer-buffer=0",
            "group-2=A memory=506+506 multi-select=group",
            "group-3=NONE printer=off procedure=point-to-point identification=off",
            "forms-compose=on forms=off aic=on",
        ] {
            assert_eq!(warnings(positions), [""; 0], "{positions}");
        }
    }
}
