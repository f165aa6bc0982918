//! The two characters that name a unit, one of its screens, and its printer (Fig. II-63).

use std::fmt;

use crate::terminal::notation;

const SCREEN_BITS: u8 = 0b011;
const PRINT_BIT: u8 = 0b100;

/// AD1 and AD2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Address(pub(crate) [u8; 2]);

impl Address {
    /// The screen that is named, from 0 to 3.
    pub(crate) fn screen(self) -> u8 {
        self.0[1] & SCREEN_BITS
    }

    pub(crate) fn asks_to_print(self) -> bool {
        self.0[1] & PRINT_BIT != 0
    }

    /// The plain address of a screen of the same unit.
    pub(crate) fn of_screen(self, screen: u8) -> Self {
        let Self([first, second]) = self;
        Self([first, second & !(SCREEN_BITS | PRINT_BIT) | screen & SCREEN_BITS])
    }

    pub(crate) fn printing(self) -> Self {
        let Self([first, second]) = self;
        Self([first, second | PRINT_BIT])
    }

    /// The same screen and print bit, under another unit's jumpers.
    pub(super) fn in_unit(self, unit: Self) -> Self {
        let address = unit.of_screen(self.screen());
        if self.asks_to_print() { address.printing() } else { address }
    }

    pub(crate) fn is_in_unit(self, unit: Self) -> bool {
        self.of_screen(0) == unit.of_screen(0)
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&notation::codes(&self.0))
    }
}
