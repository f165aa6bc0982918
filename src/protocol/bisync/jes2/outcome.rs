//! How a job, or one of its steps, ended.

use std::fmt;

/// From the best to the worst.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Outcome {
    #[default]
    Unknown,
    /// A step that its COND passed over, as the job meant it to.
    Skipped,
    ConditionCode(u16),
    /// A step that could not be run.
    NotRun,
    /// The JOB card's COND stopped the job.
    EndedByCond,
    SystemFailure,
    Cancelled,
    JclError,
    /// The job's address space ended under it, so no step reports an abend.
    EndOfMemory,
    Abend(String),
}

impl Outcome {
    /// Keeps the worse of the two, and of two abends the first.
    pub(super) fn worsen(&mut self, other: Self) {
        if other > *self && !matches!(self, Self::Abend(_)) {
            *self = other;
        }
    }

    /// The words for a job, of whose steps this is the worst.
    pub(super) fn of_job(&self) -> String {
        match self {
            Self::Skipped => "COND skipped every step".to_owned(),
            Self::ConditionCode(_) => format!("highest {self}"),
            Self::NotRun => "a step was not run".to_owned(),
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unknown => f.write_str("the listing does not say how it ended"),
            Self::Skipped => f.write_str("skipped by COND"),
            Self::ConditionCode(code) => write!(f, "condition code {code}"),
            Self::NotRun => f.write_str("not run"),
            Self::EndedByCond => f.write_str("ended early by the COND of its JOB card"),
            Self::SystemFailure => f.write_str("failed by the system"),
            Self::Cancelled => f.write_str("cancelled or refused"),
            Self::JclError => f.write_str("JCL error"),
            Self::EndOfMemory => f.write_str("terminated at end of memory"),
            Self::Abend(codes) => write!(f, "abend {codes}"),
        }
    }
}
