//! One transmission of print: whose it is, and how that job ended.

use std::mem;

use super::message::{Message, News};
use super::outcome::Outcome;
use crate::protocol::bisync::jcl::short_name;

/// The most steps in a job.
const MOST_STEPS: usize = 255;

#[derive(Debug, Default)]
pub(super) struct Listing {
    pub(super) name: Option<String>,
    pub(super) number: Option<u32>,
    /// What the messages about the job as a whole have said.
    ending: Outcome,
    steps: Vec<Step>,
    is_skipping: bool,
    has_bad_statement: bool,
    /// What the scheduler said of this job in the line before.
    remark: Option<String>,
}

#[derive(Debug)]
struct Step {
    name: String,
    outcome: Outcome,
    /// Why it was not run.
    cause: Option<String>,
}

impl Listing {
    pub(super) fn read(&mut self, line: &str, message: Message<'_>) {
        let Message { name, number, is_from_jes2, news } = message;
        let name = name.map(short_name);
        // JES2's messages about a job also come by themselves, ahead of its listing.
        if matches!(news, News::Heading | News::StepEnded(..) | News::JobEnded(_)) && !is_from_jes2
        {
            self.identify(name, number);
        }
        let remark = self.remark.take();
        if !self.is_own(name, number) {
            return;
        }
        match news {
            News::StepEnded(name, outcome) => {
                let cause = remark.filter(|_| outcome == Outcome::NotRun);
                self.add_step(Step { name, outcome, cause });
            }
            News::JobEnded(outcome) => self.ending.worsen(outcome),
            News::BadStatement => self.has_bad_statement = true,
            News::Remark if self.name.is_some() => self.remark = Some(line.to_owned()),
            _ => {}
        }
    }

    /// The first name to appear is the listing's own.
    fn identify(&mut self, name: Option<&str>, number: Option<u32>) {
        if let Some(name) = name
            && self.name.get_or_insert_with(|| name.to_owned()) == name
        {
            self.number = self.number.or(number);
        }
    }

    /// A job may print the listing of another, or the system's log.
    fn is_own(&self, name: Option<&str>, number: Option<u32>) -> bool {
        match self.number.zip(number) {
            Some((ours, theirs)) => ours == theirs,
            None => self.name.as_deref().zip(name).is_none_or(|(ours, theirs)| ours == theirs),
        }
    }

    fn add_step(&mut self, step: Step) {
        // MVS says of a skipped step first why, and then that it was not run.
        let was_skipping = mem::replace(&mut self.is_skipping, step.outcome == Outcome::Skipped);
        if was_skipping && step.outcome == Outcome::NotRun && step.cause.is_none() {
            return;
        }
        if self.steps.len() < MOST_STEPS {
            self.steps.push(step);
        } else {
            self.ending.worsen(step.outcome);
        }
    }

    /// Takes in another listing of the same job: a second class of output, or a copy.
    pub(super) fn join(&mut self, other: Self) {
        self.ending.worsen(other.outcome());
        self.number = self.number.or(other.number);
        if self.steps.is_empty() {
            self.steps = other.steps;
        }
    }

    pub(super) fn outcome(&self) -> Outcome {
        let mut worst = self.ending.clone();
        for step in &self.steps {
            worst.worsen(step.outcome.clone());
        }
        // With no log, only the converter's own messages tell of a job that never started.
        if self.has_bad_statement && worst == Outcome::Unknown { Outcome::JclError } else { worst }
    }

    /// A line for each step, and one for the job.
    pub(super) fn report(&self, job: &str) -> Vec<String> {
        let mut lines = Vec::new();
        for (Step { name, outcome, cause }, place) in self.steps.iter().zip(1..) {
            let name = if name.is_empty() { format!("{place}") } else { name.clone() };
            let cause = cause.as_ref().map(|it| format!(" ({it})")).unwrap_or_default();
            lines.push(format!("{job} step {name}: {outcome}{cause}"));
        }
        let number = self.number.map(|number| format!(" (job {number})")).unwrap_or_default();
        lines.push(format!("{job}{number}: {}", self.outcome().of_job()));
        lines
    }
}
