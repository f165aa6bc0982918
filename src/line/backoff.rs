//! How long a line pauses before it tries again.

use std::time::Duration;

/// A connection that ends sooner has failed, as when a host answers only to say that it is full.
const LASTING: Duration = Duration::from_secs(10);

/// An attempt that fails costs nobody anything, and the cure should be noticed soon.
const AFTER_FAILURE: Doubling = Doubling::new(Duration::from_millis(250), Duration::from_secs(4));

/// A call that is answered makes work for the host, and may be logged or counted against us.
const AFTER_BRIEF_CALL: Doubling = Doubling::new(Duration::from_secs(1), Duration::from_secs(30));

pub(super) struct Backoff {
    failures: Doubling,
    brief_calls: Doubling,
}

impl Backoff {
    pub(super) const FRESH: Self = Self { failures: AFTER_FAILURE, brief_calls: AFTER_BRIEF_CALL };

    pub(super) fn after_failure(&mut self) -> Duration {
        self.failures.take()
    }

    /// The pause after a port or a program that was open for `length`.
    pub(super) fn after_loss(&mut self, length: Duration) -> Duration {
        if length >= LASTING {
            *self = Self::FRESH;
        }
        self.after_failure()
    }

    /// The pause after a call of this `length`, which the host ended.
    pub(super) fn after_call(&mut self, length: Duration) -> Duration {
        self.failures = AFTER_FAILURE;
        if length >= LASTING { self.after_loss(length) } else { self.brief_calls.take() }
    }
}

struct Doubling {
    next: Duration,
    longest: Duration,
}

impl Doubling {
    const fn new(first: Duration, longest: Duration) -> Self {
        Self { next: first, longest }
    }

    fn take(&mut self) -> Duration {
        let pause = self.next;
        self.next = self.longest.min(pause * 2);
        pause
    }
}
