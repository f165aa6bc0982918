//! What one printed line says. The numbers and layouts are those of the source of MVS 3.8j.

use super::outcome::Outcome;
use crate::protocol::bisync::jcl::Statement;

/// What IEF452I has in place of a name that it could not read.
const NO_NAME: &str = "JOBFAIL";

/// The converter's messages that leave a job fit to run.
const CONVERTER_REMARKS: &[&str] = &["IEF648I", "IEF653I", "IEF677I", "IEF686I"];

/// A line, with the job that it names, if it does.
pub(super) struct Message<'a> {
    pub(super) number: Option<u32>,
    pub(super) name: Option<&'a str>,
    pub(super) is_from_jes2: bool,
    pub(super) news: News<'a>,
}

pub(super) enum News<'a> {
    /// A separator's line, or the JOB card.
    Heading,
    /// JES2 has read the job, and given it its number.
    Read,
    /// This printer or punch of a work station has stopped for other forms.
    Setup(&'a str),
    StepEnded(String, Outcome),
    JobEnded(Outcome),
    /// The converter has found fault with a statement.
    BadStatement,
    /// Any other message of the scheduler about a job, such as why a step cannot run.
    Remark,
    Nothing,
}

impl<'a> Message<'a> {
    pub(super) fn read(line: &'a str) -> Self {
        let words: Vec<&str> = line.split_whitespace().collect();
        if let [stars, "START" | "END" | "CONT", rest @ ..] = &words[..]
            && stars.starts_with("****")
        {
            let (number, rest) = job_number(rest);
            let name = rest.first().copied().filter(|_| number.is_some());
            return Self { number, name, is_from_jes2: false, news: News::Heading };
        }
        // The log's lines begin with the time, and the converter's with a statement's number.
        let (number, words) = match &words[..] {
            [first, rest @ ..] if first.starts_with(|it: char| it.is_ascii_digit()) => {
                job_number(rest)
            }
            all => (None, all),
        };
        let (id, words) = words.split_first().map_or(("", words), |(id, rest)| (*id, rest));
        // A star marks a message that wants the operator.
        let id = id.strip_prefix('*').unwrap_or(id);
        let is_from_jes2 = id.starts_with("$HASP");
        let (name, news) = if is_from_jes2 {
            from_jes2(id, words)
        } else if id.starts_with("IEF") {
            from_scheduler(id, words)
        } else if id.starts_with("***") && words.starts_with(&["JOB", "DELETED", "BY"]) {
            (None, News::JobEnded(Outcome::Cancelled))
        } else {
            let card = line.trim_start_matches(|it: char| it == ' ' || it.is_ascii_digit());
            match Statement::parse(card) {
                Some(Statement { name, operation: "JOB", .. }) => (Some(name), News::Heading),
                _ => (None, News::Nothing),
            }
        };
        Self { number, name, is_from_jes2, news }
    }
}

fn from_jes2<'a>(id: &str, words: &[&'a str]) -> (Option<&'a str>, News<'a>) {
    let name = words.first().copied();
    match id {
        "$HASP100" => (name, News::Read),
        "$HASP106" => (None, News::JobEnded(Outcome::Cancelled)),
        "$HASP110" | "$HASP111" | "$HASP112" | "$HASP113" => {
            (name, News::JobEnded(Outcome::JclError))
        }
        "$HASP119" => (name, News::JobEnded(Outcome::Cancelled)),
        "$HASP310" => (name, News::JobEnded(Outcome::EndOfMemory)),
        "$HASP190" => match after("SETUP", words) {
            ["--", device, ..] if is_remote(device) => (None, News::Setup(device)),
            _ => (None, News::Nothing),
        },
        _ => (None, News::Nothing),
    }
}

fn from_scheduler<'a>(id: &str, words: &[&'a str]) -> (Option<&'a str>, News<'a>) {
    let first = words.first().copied().filter(|name| ![NO_NAME, "-"].contains(name));
    let step = |outcome| {
        let names: Vec<_> = words.iter().skip(1).copied().take_while(|&it| it != "-").collect();
        (first, News::StepEnded(names.join(" "), outcome))
    };
    let job = |name, outcome| (name, News::JobEnded(outcome));
    let abend = |codes: &[&str]| Outcome::Abend(codes[..codes.len().min(2)].join(" "));
    let after_job = after("JOB", words).first().copied();
    match id {
        "IEF142I" => match after("CODE", words).first().and_then(|code| code.parse().ok()) {
            Some(code) => step(Outcome::ConditionCode(code)),
            None => (None, News::Nothing),
        },
        "IEF202I" => step(Outcome::Skipped),
        "IEF272I" => step(Outcome::NotRun),
        "IEF472I" => step(abend(after("-", words))),
        "IEF450I" => job(first, abend(after("ABEND", words))),
        "IEF201I" | "IEF451I" => job(first, Outcome::EndedByCond),
        "IEF452I" | "IEF453I" => job(first, Outcome::JclError),
        "IEF430I" => job(after_job, Outcome::JclError),
        "IEF251I" | "IEF722I" => job(first, Outcome::Cancelled),
        "IEF100I" | "IEF169I" => job(after_job, Outcome::Cancelled),
        // The name in these two may be the initiator's, and then the log's number tells.
        "IEF402I" | "IEF743I" => job(first, Outcome::EndOfMemory),
        "IEF173I" | "IEF187I" | "IEF470I" | "IEF751I" => job(first, Outcome::SystemFailure),
        "IEF417I" | "IEF679I" | "IEF680I" | "IEF689I" => job(after_job, Outcome::SystemFailure),
        "IEF085I" | "IEF086I" | "IEF087I" | "IEF174I" | "IEF186I" | "IEF683I" => {
            job(None, Outcome::SystemFailure)
        }
        _ if id.starts_with("IEF6") && !CONVERTER_REMARKS.contains(&id) => {
            (None, News::BadStatement)
        }
        _ => (first, News::Remark),
    }
}

/// The words after the last `key`.
fn after<'a, 'b>(key: &str, words: &'a [&'b str]) -> &'a [&'b str] {
    words.iter().rposition(|&it| it == key).map_or(&[], |at| &words[at + 1..])
}

/// Whether it is a work station's device, such as `R1.PR1`.
fn is_remote(device: &str) -> bool {
    matches!(device.as_bytes(), [b'R', b'0'..=b'9', ..])
}

/// Reads `JOB 12` or `JOB00012`, if the words begin so, and returns those that follow.
fn job_number<'a, 'b>(words: &'a [&'b str]) -> (Option<u32>, &'a [&'b str]) {
    let (digits, rest) = match words {
        ["JOB", digits, rest @ ..] => (Some(*digits), rest),
        [id, rest @ ..] => (id.strip_prefix("JOB"), rest),
        [] => (None, words),
    };
    digits.and_then(|it| it.parse().ok()).map_or((None, words), |number| (Some(number), rest))
}
