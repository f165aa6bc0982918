//! The devices that a job can name (Input/Output Device Selection Codes).

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Device {
    Tape(RecorderId),
    Cards,
    Printer,
    Line,
}

impl Device {
    const ALL: [Self; 5] = [
        Self::Tape(RecorderId::One),
        Self::Tape(RecorderId::Two),
        Self::Cards,
        Self::Printer,
        Self::Line,
    ];

    pub(super) fn code(self) -> u8 {
        match self {
            Self::Tape(RecorderId::One) => b'1',
            Self::Tape(RecorderId::Two) => b'2',
            Self::Cards => b'C',
            Self::Printer => b'P',
            Self::Line => b'L',
        }
    }

    pub(super) fn from_code(code: u8) -> Option<Self> {
        Self::ALL.into_iter().find(|device| device.code() == code)
    }

    pub(super) fn as_input(self) -> Option<InputDevice> {
        match self {
            Self::Tape(recorder) => Some(InputDevice::Tape(recorder)),
            Self::Cards => Some(InputDevice::Cards),
            Self::Printer | Self::Line => None,
        }
    }

    pub(super) fn as_output(self) -> Option<OutputDevice> {
        match self {
            Self::Tape(recorder) => Some(OutputDevice::Tape(recorder)),
            Self::Printer => Some(OutputDevice::Printer),
            Self::Cards | Self::Line => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum InputDevice {
    Tape(RecorderId),
    Cards,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum OutputDevice {
    Tape(RecorderId),
    Printer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RecorderId {
    One,
    Two,
}

impl RecorderId {
    pub(super) const BOTH: [Self; 2] = [Self::One, Self::Two];

    pub(super) fn index(self) -> usize {
        self as usize
    }

    /// What the operator calls it.
    pub(super) fn number(self) -> usize {
        self.index() + 1
    }

    pub(super) fn other(self) -> Self {
        match self {
            Self::One => Self::Two,
            Self::Two => Self::One,
        }
    }
}
