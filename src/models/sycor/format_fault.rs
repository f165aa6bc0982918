//! Why a page of a format program gives FMT. The real unit did not say.

/// A fault, and the position in the page at which it lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FormatFault {
    pub(crate) position: usize,
    pub(super) kind: FaultKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FaultKind {
    NoOpeningBracket,
    UnknownControl,
    UnknownRouting,
    NoOmissionDetection,
    NoCapacityControl,
    NoModulo10,
    NoModulo11,
    NoAccumulator,
}

impl FormatFault {
    /// What is wrong, and the cure.
    pub(crate) fn explanation(self) -> &'static str {
        self.message().trim_start_matches("FMT: ")
    }

    pub(super) fn message(self) -> &'static str {
        match self.kind {
            FaultKind::NoOpeningBracket => {
                "FMT: a page must begin with [ or ]; put [ in the first column, even for a heading"
            }
            FaultKind::UnknownControl => {
                "FMT: the character before ] is not a field control; end the label with a space \
                 and one of M A N R D E C 4-9 + & T > S < $ *"
            }
            FaultKind::UnknownRouting => {
                "FMT: the label has no field control of its own; end it with a space (or a routing \
                 digit, 1-7) and a control, as in [NAME M]"
            }
            FaultKind::NoOmissionDetection => {
                "FMT: controls 4, 5 and 6 are not fitted; set omission-detection=on"
            }
            FaultKind::NoCapacityControl => {
                "FMT: controls 7, 8 and 9 are not fitted; set capacity-control=on"
            }
            FaultKind::NoModulo10 => "FMT: control D is not fitted; set modulo-10=on",
            FaultKind::NoModulo11 => "FMT: control E is not fitted; set modulo-11=on",
            FaultKind::NoAccumulator => {
                "FMT: this control's accumulator is not fitted; set accumulators=2"
            }
        }
    }
}
