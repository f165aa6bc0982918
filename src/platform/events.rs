//! What a system tells a process unasked.

/// What the system has to tell, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SystemEvent {
    Terminated(Termination),
    /// The process is asked to stop for a while, and to give back the console first.
    #[cfg_attr(windows, allow(dead_code, reason = "Windows has no job control"))]
    Suspended,
    /// The process was stopped, and the console may have been someone else's meanwhile.
    #[cfg_attr(windows, allow(dead_code, reason = "no process is stopped there"))]
    Continued,
    Resized,
}

/// The system's demand that the run end, by the number that the system gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Termination(pub(super) i32);
