//! Running the trials, and saying what they show.

use super::probe::{INPUTS, Probe, Stopped};
use super::trials::{self, BreakEcho, DataTrial, Source};
use crate::line::adapter::{Adapter, is_close};

/// The port under test.
pub(super) struct Subject {
    pub(super) adapter: Adapter,
    pub(super) baud: u32,
    pub(super) reported_baud: u32,
    pub(super) is_pty: bool,
}

#[derive(Debug)]
pub(crate) struct Report {
    /// The name and the result of each trial.
    pub(crate) findings: Vec<(&'static str, String)>,
    /// Where any fault lies, and what to do next. It is an error if the port cannot carry data.
    pub(crate) verdict: Result<String, String>,
}

impl Subject {
    pub(super) fn check(&self, port: &mut impl Probe) -> Result<Report, Stopped> {
        let data = trials::try_data(port, self.baud)?;
        let measured = data.measured_baud.filter(|_| data.has_passed());
        let mut findings =
            vec![("data", describe_data(&data)), ("rate", self.describe_rate(measured))];
        if self.is_pty {
            findings.push(("signals", "not tried: a pty has no BREAK and no modem lines".into()));
        } else {
            findings.push(("BREAK", self.describe_break(trials::try_break(port)?).to_owned()));
            findings.push(("modem lines", self.describe_lines(trials::try_modem_lines(port)?)));
        }
        Ok(Report { findings, verdict: self.verdict(&data) })
    }

    fn describe_rate(&self, measured: Option<u32>) -> String {
        let Self { baud, reported_baud, .. } = self;
        let measured = measured.map_or("not measured".into(), |it| format!("measured {it} baud"));
        match self.is_pty {
            true => format!("{measured}; a pty has no rate of its own"),
            false => {
                format!("{measured}; asked for {baud}, and the driver reports {reported_baud}")
            }
        }
    }

    fn describe_break(&self, echo: BreakEcho) -> &'static str {
        match echo {
            BreakEcho::Break => "came back",
            _ if !self.adapter.reports_break => "this kind of adapter cannot report one",
            BreakEcho::Nul => "came back as NUL: this port sends one, but cannot report one",
            BreakEcho::Nothing => "did not come back",
        }
    }

    fn describe_lines(&self, sources: Option<[Source; 3]>) -> String {
        let Some(sources) = sources else { return "this port has none".to_owned() };
        let results = INPUTS.iter().zip(sources).map(|(input, source)| match source {
            _ if *input == "CTS" && !self.adapter.reports_cts => "this port has no CTS".to_owned(),
            Source::Rts => format!("{input} follows RTS"),
            Source::Dtr => format!("{input} follows DTR"),
            Source::Fixed(level) => format!("{input} stays {}", if level { "up" } else { "down" }),
        });
        let results = Vec::from_iter(results).join(", ");
        match sources.iter().any(|source| matches!(source, Source::Rts | Source::Dtr)) {
            true => results,
            false => format!("{results}, as with a plug or cable of three wires"),
        }
    }

    fn verdict(&self, data: &DataTrial) -> Result<String, String> {
        const WHERE: &str = "If the plug is on the port itself, the port is at fault; \
            if it is at the end of the cable, try it on the port";
        const SOUND: &str = "All is well as far as the plug. If that is on the port, try it at the \
            far end of the cable. If it passes there too, look at the other equipment: its rate, \
            its parity, and whether pins 2 and 3 need crossing.";
        let baud = self.baud;
        match data.measured_baud {
            _ if data.received == 0 => {
                Err(format!("nothing came back; join pins 2 and 3 with a loop-back plug. {WHERE}"))
            }
            _ if !data.has_passed() => Err(format!(
                "the data came back damaged; see that only the plug is connected, and that no \
                 other program reads the port. {WHERE}"
            )),
            _ if self.is_pty => Ok("All is well as far as the pty's far end.".to_owned()),
            Some(made) if is_close(baud, made) => Ok(SOUND.to_owned()),
            Some(made) => Err(format!(
                "this port cannot make {baud} baud, and runs at about {made}; {}",
                self.adapter.alternatives(baud)
            )),
            None => Err(format!("the data came back too fast to have been sent at {baud} baud")),
        }
    }
}

fn describe_data(trial: &DataTrial) -> String {
    let DataTrial { sent, received, intact, .. } = trial;
    match received {
        _ if trial.has_passed() => format!("all {sent} characters came back"),
        0 => format!("none of {sent} characters came back"),
        _ => format!("{sent} characters were sent and {received} came, the first {intact} intact"),
    }
}
