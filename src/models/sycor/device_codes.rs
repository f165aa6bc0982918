//! The devices by name.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Device {
    Tape(Deck),
    Cards,
    Printer,
    Line,
}

impl Device {
    const ALL: [Self; 5] =
        [Self::Tape(Deck::One), Self::Tape(Deck::Two), Self::Cards, Self::Printer, Self::Line];

    pub(super) fn code(self) -> u8 {
        match self {
            Self::Tape(Deck::One) => b'1',
            Self::Tape(Deck::Two) => b'2',
            Self::Cards => b'C',
            Self::Printer => b'P',
            Self::Line => b'L',
        }
    }

    pub(super) fn from_code(code: u8) -> Option<Self> {
        Self::ALL.into_iter().find(|device| device.code() == code)
    }

    pub(super) fn as_input(self) -> Option<Input> {
        match self {
            Self::Tape(deck) => Some(Input::Tape(deck)),
            Self::Cards => Some(Input::Cards),
            Self::Printer | Self::Line => None,
        }
    }

    pub(super) fn as_output(self) -> Option<Output> {
        match self {
            Self::Tape(deck) => Some(Output::Tape(deck)),
            Self::Printer => Some(Output::Printer),
            Self::Cards | Self::Line => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Input {
    Tape(Deck),
    Cards,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Output {
    Tape(Deck),
    Printer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Deck {
    One,
    Two,
}

impl Deck {
    pub(super) const BOTH: [Self; 2] = [Self::One, Self::Two];

    pub(super) fn index(self) -> usize {
        self as usize
    }

    pub(super) fn other(self) -> Self {
        match self {
            Self::One => Self::Two,
            Self::Two => Self::One,
        }
    }
}
