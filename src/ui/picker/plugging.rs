//! The questions that put a terminal on a line, and offer to remember it.

use std::collections::BTreeSet;
use std::io;

use super::choice::{Choice, Question, Step};
use crate::config::Profile;
use crate::line::{Address, LineSpec};
use crate::platform::ListedPort;
use crate::run::check_host;
use crate::terminal::notation::printable;
use crate::terminal::{BAUD, Code, PARITY, SwitchSpec, Timing};

/// The profile for a host that expects a teletype. Its line is this system's shell.
const TELETYPE: &str = "sds7555-tty";

const USUAL_RATES: [u32; 10] = [110, 300, 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115_200];

fn on(profile: &Profile, line: LineSpec) -> Profile {
    let mut profile = profile.clone();
    profile.line = line;
    profile
}

/// A choice of line. One that cannot work says why instead.
fn line_choice(label: &str, description: &str, next: (Profile, Step)) -> Choice {
    match check_host(&next.0) {
        Ok(()) => Choice::new(label, description, Some(next)),
        Err(error) => Choice::new(label, error.to_string(), None),
    }
}

fn is_teletype(profile: &Profile) -> bool {
    profile.setup().terminal().is_ok_and(|terminal| terminal.is_plain_teletype())
}

/// The profile that works as a teletype with no host between, if this model can.
fn as_teletype(profile: &Profile) -> Option<Profile> {
    match profile.model.is_block_mode {
        true => None,
        false if is_teletype(profile) => Some(profile.clone()),
        false => Profile::built_in(TELETYPE).ok(),
    }
}

pub(super) fn place(profile: &Profile, ports: io::Result<Vec<ListedPort>>) -> Question {
    let mut choices = Vec::new();
    if profile.line != LineSpec::Demo {
        let line = profile.line.to_string();
        let next = Some((profile.clone(), Step::Start));
        choices.push(Choice::new("Its own line", printable(&line), next));
    }
    let demo = (on(profile, LineSpec::Demo), Step::Start);
    choices.push(line_choice("The demo", "A built-in computer, which says what to try", demo));
    choices.extend(shell(profile));
    choices.push(Choice::new(
        "An address",
        "A simulator, a terminal server, a pty or app:COMMAND",
        Some((profile.clone(), Step::TypeAddress)),
    ));
    let ports = match ports {
        Ok(ports) if ports.is_empty() => {
            vec![Choice::new("None found", "Plug in an adapter, and it appears here", None)]
        }
        Ok(ports) => ports.into_iter().map(|listed| port(profile, listed)).collect(),
        Err(error) => vec![Choice::new("Not listed", printable(&error.to_string()), None)],
    };
    choices.extend(ports.into_iter().map(|port| Choice { group: "Serial ports", ..port }));
    Question::new(format!("Where shall the {} be plugged in?", profile.model.title), choices)
}

fn shell(profile: &Profile) -> Option<Choice> {
    let line = Profile::built_in(TELETYPE).ok()?.line;
    let LineSpec::Outside(Address::Exec(command)) = &line else { return None };
    let (profile, how) = match as_teletype(profile) {
        Some(teletype) => (on(&teletype, line.clone()), "as on a teletype"),
        None => (on(profile, LineSpec::Run(command.clone())), "through the built-in host"),
    };
    let description = format!("{command} on this computer, {how}");
    Some(line_choice("A shell", &description, (profile, Step::Keep)))
}

fn port(profile: &Profile, ListedPort { name, driver, description, holder }: ListedPort) -> Choice {
    let holder = holder.map(|holder| format!("in use by {holder}"));
    let facts = [Some(description).filter(|it| !it.is_empty()), driver, holder];
    let facts = Vec::from_iter(facts.into_iter().flatten()).join(", ");
    let next = plugged_into(profile, Address::Serial(name.clone()).into());
    Choice::new(printable(&name), printable(&facts), Some(next))
}

/// Reads a line, or else a host's name with or without a port, or a port of this computer.
pub(super) fn read_address(profile: &Profile, text: &str) -> anyhow::Result<(Profile, Step)> {
    let host = match text.parse::<u16>() {
        Ok(port) => format!("localhost:{port}"),
        Err(_) => text.to_owned(),
    };
    let is_host =
        !text.starts_with("tty") && format!("telnet://{host}").parse::<LineSpec>().is_ok();
    // A 3270 host's address is a line only behind `via:`.
    match text.parse().or_else(|error| text.parse().map(LineSpec::Via).map_err(|_| error)) {
        Ok(line) => {
            let next = plugged_into(profile, line);
            check_host(&next.0)?;
            Ok(next)
        }
        Err(_) if is_host => Ok((profile.clone(), Step::Protocol(host))),
        Err(error) => Err(error.into()),
    }
}

pub(super) fn protocol(profile: &Profile, host: &str) -> Question {
    let kinds = [
        ("telnet", "Telnet", "Most simulators, such as SIMH, and most hosts"),
        ("tcp", "Raw TCP", "Bytes as they are: Hercules, or a server's raw port"),
        ("rfc2217", "RFC 2217", "A terminal server, with its rate set from here"),
        ("via:tn3270", "TN3270", "MVS, VM or another 3270 host, through the built-in host"),
    ];
    let choices = kinds.into_iter().filter_map(|(kind, label, description)| {
        let line = format!("{kind}://{host}").parse().ok()?;
        Some(Choice::new(label, description, Some(plugged_into(profile, line))))
    });
    Question::new(format!("What does {host} speak?"), choices.collect())
}

fn plugged_into(profile: &Profile, line: LineSpec) -> (Profile, Step) {
    match line {
        LineSpec::Outside(address) if !is_teletype(profile) => {
            (profile.clone(), Step::Host(address))
        }
        line => towards_rate(on(profile, line)),
    }
}

pub(super) fn host(profile: &Profile, address: &Address) -> Question {
    let (adapted, how) = match as_teletype(profile) {
        Some(teletype) => (on(&teletype, address.clone().into()), "The SDS acts as one"),
        None => {
            (on(profile, LineSpec::Via(address.clone())), "The built-in host translates (via:)")
        }
    };
    let native = on(profile, address.clone().into());
    let needs_clock =
        native.setup().format().timing == Timing::Synchronous && native.line.port().is_some();
    let remark =
        if needs_clock { ". A synchronous line needs an adapter with a clock" } else { "" };
    let choices = vec![
        line_choice(
            "Teletype",
            &format!("Unix, CP-V and nearly every other host. {how}"),
            towards_rate(adapted),
        ),
        Choice::new(
            profile.model.title,
            format!("It speaks this terminal's own protocol{remark}"),
            Some(towards_rate(native)),
        ),
    ];
    let text =
        format!("Which terminal does the host on {} expect?", printable(&address.to_string()));
    // Whoever has chosen a variant has chosen it for its protocol.
    let is_variant = profile.name != profile.model.introduction.profile;
    Question { likeliest: is_variant.into(), ..Question::new(text, choices) }
}

/// Only a serial port, here or on a server, has a rate and a parity that must be matched.
fn towards_rate(mut profile: Profile) -> (Profile, Step) {
    let (LineSpec::Outside(address) | LineSpec::Via(address)) = &profile.line else {
        return (profile, Step::Keep);
    };
    if !matches!(address, Address::Serial(_) | Address::Rfc2217(_)) {
        return (profile, Step::Keep);
    }
    // What a host that expects a teletype most likely has today.
    if is_teletype(&profile) {
        for (name, likeliest) in [(BAUD.spec.name, "9600"), (PARITY.spec.name, "none")] {
            if profile
                .settings
                .spec(name)
                .is_ok_and(|it| profile.settings.position(it) == it.default)
            {
                _ = profile.settings.set(name, likeliest);
            }
        }
    }
    (profile, Step::Rate)
}

/// The switch that sets this for the cable, which behind `via:` is not the terminal's own.
fn of_cable(profile: &Profile, switch: &SwitchSpec) -> anyhow::Result<&'static SwitchSpec> {
    let prefix = if matches!(profile.line, LineSpec::Via(_)) { "via-" } else { "" };
    Ok(profile.settings.spec(&format!("{prefix}{}", switch.name))?)
}

pub(super) fn rate_switch(profile: &Profile) -> anyhow::Result<&'static SwitchSpec> {
    of_cable(profile, &BAUD.spec)
}

fn with(profile: &Profile, switch: &SwitchSpec, position: &str) -> anyhow::Result<Profile> {
    let mut profile = profile.clone();
    profile.settings.set(switch.name, position)?;
    profile.setup().terminal()?;
    Ok(profile)
}

pub(super) fn read_rate(profile: &Profile, rate: &str) -> anyhow::Result<(Profile, Step)> {
    let switch = rate_switch(profile)?;
    let profile = with(profile, switch, rate)?;
    let has_parity =
        *switch != BAUD.spec || matches!(profile.setup().format().code, Code::Ascii(_));
    Ok((profile, if has_parity { Step::Parity } else { Step::Keep }))
}

pub(super) fn rate(profile: &Profile) -> anyhow::Result<Question> {
    let switch = rate_switch(profile)?;
    let own = switch.values.steps();
    let present = profile.settings.position(switch);
    let known = own.iter().chain([&present]).filter_map(|rate| rate.parse().ok());
    let rates = BTreeSet::from_iter(known.chain(USUAL_RATES));
    let rates = rates.into_iter().map(|rate| rate.to_string()).filter_map(|rate| {
        let next = read_rate(profile, &rate).ok()?;
        let remark = if own.contains(&rate.as_str()) { "A rate of the real unit" } else { "" };
        Some(Choice::new(rate, remark, Some(next)))
    });
    let other = Choice::new("Another rate", "", Some((profile.clone(), Step::TypeRate)));
    let choices = rates.chain([other]).collect();
    Ok(Question::new("At how many bits a second?", choices).starting_at(present))
}

pub(super) fn parity(profile: &Profile) -> anyhow::Result<Question> {
    let switch = of_cable(profile, &PARITY.spec)?;
    let choices = switch.values.steps().iter().filter_map(|&position| {
        let description = match position {
            "auto" => "As the real unit had it".to_owned(),
            "none" => "8N1: eight data bits".to_owned(),
            _ => format!(
                "7{}1: seven data bits, then {position} parity",
                position.get(..1)?.to_uppercase()
            ),
        };
        let next = (with(profile, switch, position).ok()?, Step::Keep);
        Some(Choice::new(position, description, Some(next)))
    });
    let question = Question::new("With what parity?", choices.collect());
    Ok(question.starting_at(profile.settings.position(switch)))
}

pub(super) fn keep(profile: &Profile) -> Question {
    let then = |step| Some((profile.clone(), step));
    let choices = vec![
        Choice::new("Start", "The switch panel can still save it later", then(Step::Start)),
        Choice::new("Save and start", "Next time it is among your profiles", then(Step::TypeName)),
    ];
    let title = profile.model.title;
    let line = profile.line.to_string();
    Question::new(format!("The {title} is ready, on {}", printable(&line)), choices)
}
