//! The demonstration's order, on which the form at the terminal and the host must agree.

/// A part's number, which ends in its modulo 10 check digit, its name, and its price in cents.
pub(crate) const CATALOGUE: [(&str, &str, i64); 4] = [
    ("1008", "BOLTS", 12),
    ("2006", "HINGES", 85),
    ("3004", "LAMPS", 1250),
    ("4002", "VALVES", 475),
];

pub(crate) const PART_WIDTH: usize = 4;
pub(crate) const QUANTITY_WIDTH: usize = 5;
pub(crate) const TOWN_WIDTH: usize = 16;
