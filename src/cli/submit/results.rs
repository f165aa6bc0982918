//! Reading listings as they print, to learn whose each is and how its job ended.
//!
//! JES2 sends whatever waits for the work station: its own messages, and the output of older jobs.

use std::{fmt, mem};

use crate::protocol::bisync::jcl::{Statement, short_name};
use crate::terminal::PrintOp;

/// More than a printer's line, which a listing that only tabs could exceed.
const LONGEST_LINE: usize = 256;

/// What IEF452I has in place of a name that it could not read.
const NO_NAME: &str = "JOBFAIL";

/// How a job ended, from the best to the worst.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Ending {
    #[default]
    Unknown,
    ConditionCode(u16),
    Cancelled,
    JclError,
    Abend(String),
}

impl Ending {
    /// What a message of MVS says, given its number and the words after the job's name.
    fn read(id: &str, words: &[&str]) -> Option<Self> {
        let after = |key| words.iter().rposition(|&it| it == key).map(|at| &words[at + 1..]);
        let abend = |codes: &[&str]| Self::Abend(codes[..codes.len().min(2)].join(" "));
        match id {
            "IEF142I" => after("CODE")?.first()?.parse().ok().map(Self::ConditionCode),
            "IEF450I" => after("ABEND").map(abend),
            "IEF472I" => after("-").map(abend),
            "IEF452I" | "IEF453I" => Some(Self::JclError),
            "IEF251I" | "IEF722I" => Some(Self::Cancelled),
            _ => None,
        }
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unknown => f.write_str("the listing does not say how it ended"),
            Self::ConditionCode(code) => write!(f, "highest condition code {code}"),
            Self::Cancelled => f.write_str("cancelled or refused"),
            Self::JclError => f.write_str("JCL error"),
            Self::Abend(codes) => write!(f, "abend {codes}"),
        }
    }
}

/// What one listing has shown so far.
#[derive(Debug, Default)]
struct Listing {
    name: Option<String>,
    number: Option<u32>,
    ending: Ending,
    has_text: bool,
    has_jes2_message: bool,
}

struct Job {
    name: String,
    listing: Option<Listing>,
}

#[derive(Default)]
pub(super) struct Results {
    jobs: Vec<Job>,
    /// The name and number of each job that JES2 has said it read, the latest last.
    numbers_given: Vec<(String, u32)>,
    other_listings: usize,
    listing: Listing,
    line: String,
}

impl Results {
    pub(super) fn new(names: Vec<&str>) -> Self {
        let job = |name: &str| Job { name: short_name(name).to_owned(), listing: None };
        Self { jobs: names.into_iter().map(job).collect(), ..Self::default() }
    }

    pub(super) fn read(&mut self, op: PrintOp) {
        match op {
            PrintOp::Glyph(_) if self.line.len() >= LONGEST_LINE => {}
            PrintOp::Glyph(glyph) => self.line.push(glyph),
            PrintOp::MoveTo(1..) => self.read(PrintOp::Glyph(' ')),
            _ => {
                let line = mem::take(&mut self.line);
                self.read_line(line.trim());
            }
        }
        if op == PrintOp::EndOfJob {
            self.end_listing();
        }
    }

    fn read_line(&mut self, line: &str) {
        let listing = &mut self.listing;
        listing.has_text |= !line.is_empty();
        let words: Vec<&str> = line.split_whitespace().collect();
        // A separator's line, and a line of the log after its time, give the job's number.
        let (is_separator, numbered) = match &words[..] {
            [stars, "START" | "END" | "CONT", rest @ ..] if stars.starts_with("****") => {
                (true, job_number(rest))
            }
            [time, rest @ ..] if time.starts_with(|it: char| it.is_ascii_digit()) => {
                (false, job_number(rest))
            }
            _ => (false, None),
        };
        let (number, words) = numbered.map_or((None, &words[..]), |(it, rest)| (Some(it), rest));
        match *words {
            [name, ..] if is_separator => listing.identify(name, number),
            ["$HASP100", name, ..] => {
                listing.has_jes2_message = true;
                self.numbers_given.extend(number.map(|number| (name.to_owned(), number)));
            }
            [id, ..] if id.starts_with("$HASP") => listing.has_jes2_message = true,
            ["********", "JOB", "DELETED", "BY", ..] => listing.note(Ending::Cancelled),
            [id, name, ref rest @ ..] if id.starts_with("IEF") => {
                let Some(ending) = Ending::read(id, rest) else { return };
                if name != NO_NAME {
                    listing.identify(name, number);
                }
                // A job may print the listing of another.
                if name == NO_NAME || listing.name.as_deref() == Some(short_name(name)) {
                    listing.note(ending);
                }
            }
            _ => {
                let card = line.trim_start_matches(|it: char| it == ' ' || it.is_ascii_digit());
                if let Some(Statement { name, operation: "JOB", .. }) = Statement::parse(card) {
                    listing.identify(name, None);
                }
            }
        }
    }

    fn end_listing(&mut self) {
        let mut listing = mem::take(&mut self.listing);
        if listing.name.is_none() && (listing.has_jes2_message || !listing.has_text) {
            return;
        }
        let is_older = self.is_older(&listing);
        let candidates = self.jobs.iter_mut().filter(|job| match &listing.name {
            Some(name) => *name == job.name && !is_older,
            None => job.listing.is_none(),
        });
        // The job that has this number, or else one that has no listing, or else the oldest.
        let rank = |held: &Listing| {
            (held.number.is_none() || held.number != listing.number, true, held.number)
        };
        match candidates.min_by_key(|job| job.listing.as_ref().map_or((true, false, None), rank)) {
            Some(job) => {
                let is_same =
                    |held: &Listing| held.number.zip(listing.number).is_none_or(|(a, b)| a == b);
                if let Some(held) = job.listing.take().filter(is_same) {
                    listing.note(held.ending);
                    listing.number = listing.number.or(held.number);
                }
                job.listing = Some(listing);
            }
            None => self.other_listings += usize::from(listing.name.is_some()),
        }
    }

    /// Whether JES2 has given the deck's jobs of this name other numbers.
    fn is_older(&self, listing: &Listing) -> bool {
        let (Some(name), Some(number)) = (&listing.name, listing.number) else { return false };
        let namesakes = self.jobs.iter().filter(|job| job.name == *name).count();
        let given = self.numbers_given.iter().rev().filter(|(given, _)| given == name);
        given.take(namesakes).filter(|&&(_, given)| given != number).count() == namesakes
    }

    /// The names of the jobs that have no listing yet.
    pub(super) fn awaited(&self) -> String {
        let awaited = self.jobs.iter().filter(|job| job.listing.is_none());
        awaited.map(|job| job.name.as_str()).collect::<Vec<_>>().join(", ")
    }

    pub(super) fn has_failure(&self, highest_good_code: u16) -> bool {
        let mut listings = self.jobs.iter().filter_map(|job| job.listing.as_ref());
        listings.any(|listing| listing.ending > Ending::ConditionCode(highest_good_code))
    }

    /// A line for each job that has a listing.
    pub(super) fn report(&self) -> impl Iterator<Item = String> {
        let line = |job: &Job| {
            let Listing { number, ending, .. } = job.listing.as_ref()?;
            let number = number.map(|number| format!(" (job {number})")).unwrap_or_default();
            Some(format!("{}{number}: {ending}", job.name))
        };
        let others = format!("listings of other jobs came too: {}", self.other_listings);
        self.jobs.iter().filter_map(line).chain((self.other_listings > 0).then_some(others))
    }
}

impl Listing {
    /// The first name to appear is the listing's own.
    fn identify(&mut self, name: &str, number: Option<u32>) {
        if self.name.get_or_insert_with(|| short_name(name).to_owned()) == short_name(name) {
            self.number = self.number.or(number);
        }
    }

    /// Keeps the worst ending, and of two abends the first.
    fn note(&mut self, ending: Ending) {
        if ending > self.ending && !matches!(self.ending, Ending::Abend(_)) {
            self.ending = ending;
        }
    }
}

/// Reads `JOB 12` or `JOB00012`, and returns the words that follow.
fn job_number<'a, 'b>(words: &'a [&'b str]) -> Option<(u32, &'a [&'b str])> {
    match words {
        ["JOB", number, rest @ ..] => Some((number.parse().ok()?, rest)),
        [id, rest @ ..] => Some((id.strip_prefix("JOB")?.parse().ok()?, rest)),
        [] => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(names: &[&str], listings: &[&str]) -> Results {
        let mut results = Results::new(names.to_vec());
        for listing in listings {
            let op = |it| if it == '\n' { PrintOp::NewLine } else { PrintOp::Glyph(it) };
            listing.chars().map(op).chain([PrintOp::EndOfJob]).for_each(|op| results.read(op));
        }
        results
    }

    fn report(names: &[&str], listings: &[&str]) -> String {
        after(names, listings).report().collect::<Vec<_>>().join("; ")
    }

    fn ended(name: &str, number: u32, code: u16) -> String {
        format!(
            "****A  START  JOB {number:4}  {name}\n\
             IEF142I {name} GO - STEP WAS EXECUTED - COND CODE {code:04}\n"
        )
    }

    #[test]
    fn the_worst_ending_counts() {
        for (line, ending, is_failure) in [
            ("IEF142I PAY A B - STEP WAS EXECUTED - COND CODE 0000", "condition code 4", false),
            ("IEF142I PAY CODE - STEP WAS EXECUTED - COND CODE 0008", "condition code 8", true),
            ("9.00.01 JOB    7  IEF450I PAY GO - ABEND S0C4 U0000 - TIME=9", "S0C4 U0000", true),
            ("IEF472I PAY GO - COMPLETION CODE - SYSTEM=806 USER=0000", "806 USER=0000", true),
            ("9.00.01 JOB00007  IEF452I JOBFAIL JOB NOT RUN - JCL ERROR", "JCL error", true),
            ("******** JOB DELETED BY JES2", "cancelled or refused", true),
            ("IEF450I OTHER GO - ABEND S0C4 U0000", "condition code 4", false),
            ("//* IEF450I PAY GO - ABEND S0C4 U0000", "condition code 4", false),
        ] {
            let results = after(&["PAY"], &[&(ended("PAY", 7, 4) + line)]);
            let report: String = results.report().collect();
            assert!(report.starts_with("PAY (job 7): ") && report.ends_with(ending), "{report}");
            assert_eq!(results.has_failure(4), is_failure, "{line}");
        }
    }

    #[test]
    fn messages_and_older_listings_are_not_the_job_s() {
        let read = "9.00.00 JOB 6  $HASP100 PAY ON R1.RD1\n9.05.00 JOB 7  $HASP100 PAY ON R1.RD1";
        let earlier = [read, "\n", &ended("OLD", 5, 16), &ended("PAY", 6, 12)];
        assert_eq!(after(&["PAY"], &earlier).awaited(), "PAY");
        assert_eq!(
            report(&["PAY"], &[&earlier[..], &[&ended("PAY", 7, 0)]].concat()),
            "PAY (job 7): highest condition code 0; listings of other jobs came too: 2"
        );
    }

    #[test]
    fn a_job_may_have_several_listings_and_a_namesake() {
        let listings = [&ended("PAY", 1, 8), "****X  START  JOB    1  PAY", &ended("PAY", 2, 0)];
        assert_eq!(after(&["PAY", "PAY"], &listings[..2]).awaited(), "PAY");
        assert_eq!(
            report(&["PAY", "PAY"], &listings),
            "PAY (job 1): highest condition code 8; PAY (job 2): highest condition code 0"
        );
    }

    #[test]
    fn a_listing_with_no_separator_goes_by_its_job_card_or_its_turn() {
        assert_eq!(after(&["ONE", "TWO"], &["   1  //TWO JOB CLASS=A"]).awaited(), "ONE");
        assert_eq!(report(&["ONE"], &["TOTAL 5"]), "ONE: the listing does not say how it ended");
    }
}
