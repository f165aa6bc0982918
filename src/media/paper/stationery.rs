//! The paper that a user chooses, and the switches that choose it.

use std::ops::RangeInclusive;

use crate::terminal::{Settings, Switch, Values, declare_positions};

/// From a till roll's width to the 200 inches that PDF readers are sure to show.
const COLUMNS: RangeInclusive<usize> = 20..=1000;
const LINES: RangeInclusive<usize> = 6..=1000;

const AUTO: &str = "auto";

pub(crate) const STATIONERY: Switch<Stock> =
    Stock::switch("stationery", Stock::Plain, "The paper of the next PDF").for_operator();

pub(crate) const WIDTH: Switch<Option<usize>> = Switch::new(
    "paper-width",
    Values::Text { legal: "auto, or columns from 20 to 1000", check: |it| check(it, COLUMNS) },
    AUTO,
    "Columns across the next PDF, at ten to the inch; auto is the real printer's",
    |position| position.parse().ok(),
)
.for_operator();

pub(crate) const LENGTH: Switch<Option<usize>> = Switch::new(
    "paper-length",
    Values::Text { legal: "auto, or lines from 6 to 1000", check: |it| check(it, LINES) },
    AUTO,
    "Lines on a page of the next PDF, at six to the inch; auto is the real printer's",
    |position| position.parse().ok(),
)
.for_operator();

pub(crate) const SPLIT_JOBS: Switch<bool> = Switch::flag(
    "split-jobs",
    Values::OFF_ON,
    "off",
    "Whether each print job gets a numbered file beside the printer file",
)
.added()
.for_operator();

fn check(position: &str, sizes: RangeInclusive<usize>) -> Result<(), String> {
    match position.parse() {
        Ok(size) if sizes.contains(&size) => Ok(()),
        Ok(_) => Err("it is out of range".to_owned()),
        Err(_) if position.eq_ignore_ascii_case(AUTO) => Ok(()),
        Err(_) => Err("it is not a whole number".to_owned()),
    }
}

declare_positions! {
    /// What is on the paper before it is printed.
    #[derive(Default)]
    pub(crate) enum Stock {
        #[default]
        Plain = "plain",
        /// Fanfold, with half-inch bands and sprocket holes.
        GreenBar = "green-bar",
    }
}

/// The paper that a PDF shows. A size that is not given is the printer's own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Stationery {
    pub(super) stock: Stock,
    pub(super) columns: Option<usize>,
    pub(super) lines: Option<usize>,
}

impl Stationery {
    pub(crate) fn chosen_in(settings: &Settings) -> Self {
        Self {
            stock: settings.get(&STATIONERY),
            columns: settings.get(&WIDTH),
            lines: settings.get(&LENGTH),
        }
    }
}
