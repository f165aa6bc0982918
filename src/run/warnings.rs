//! The switches of a profile that cannot work.

use crate::config::Profile;
use crate::line;
use crate::terminal::SwitchWarning;

/// The model's, and then the line's.
pub(crate) fn switch_warnings(profile: &Profile) -> Vec<SwitchWarning> {
    let Profile { model, settings, line, .. } = profile;
    [(model.warnings)(settings), line::switch_warnings(settings, line)].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models;

    fn warned_of(line: &str, positions: &[(&str, &str)]) -> Vec<String> {
        let mut profile = Profile::built_in("sds7555").unwrap();
        profile.line = line.parse().unwrap();
        positions.iter().for_each(|(name, value)| _ = profile.settings.set(name, value).unwrap());
        let quoted =
            |warning: &SwitchWarning| warning.to_string().split('`').nth(1).unwrap().into();
        switch_warnings(&profile).iter().map(quoted).collect()
    }

    #[test]
    fn no_built_in_profile_has_any() {
        for (name, _) in models::all().flat_map(|model| model.profiles) {
            assert_eq!(switch_warnings(&Profile::built_in(name).unwrap()), [], "{name}");
        }
    }

    #[test]
    fn a_modem_s_switches_need_a_port_and_exclude_each_other() {
        let both @ [keyed, following] = [("rts-cts", "on"), ("carrier", "follow")];
        for line in ["tcp://localhost:1", "telnet-listen://1", "exec:cat", "run:cat", "demo"] {
            assert_eq!(warned_of(line, &both), ["rts-cts=on", "carrier=follow"]);
            assert_eq!(warned_of(line, &[("carrier", "ignore")]), [""; 0]);
        }
        for line in ["serial:port", "rfc2217://localhost:1", "none"] {
            assert_eq!(warned_of(line, &both), ["carrier=follow"]);
            assert_eq!(
                [warned_of(line, &[keyed]), warned_of(line, &[following])].concat(),
                [""; 0]
            );
        }
    }
}
