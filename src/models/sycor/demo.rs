//! The terminal's part of the demonstration: an order form or a job on cassette, and what to do
//! with it.

use super::switches::RJE;
use crate::protocol::bisync::order_form::{CATALOGUE, PART_WIDTH, QUANTITY_WIDTH, TOWN_WIDTH};
use crate::terminal::ascii::RS;
use crate::terminal::{BLOCK_SIZE, Block, FILE_MARK, Settings};

const JOB_TIPS: &[&str] = &[
    "1 Send the job on tape 1: press {job-select}, type \"B1L\", press {enter}. Wait for EOF.",
    "2 Print its listing: press {job-select}, type \"BLP\", press {enter}.",
    "To start again, press {job-select}, type F, press {enter} and {rewind}, and go to 1.",
];

const JOB: &[&str] = &[
    "//HELLO    JOB (1),'A PERSON',CLASS=A,MSGCLASS=A",
    "//COPY     EXEC PGM=IEBGENER",
    "//SYSPRINT DD SYSOUT=A",
    "//SYSIN    DD DUMMY",
    "//SYSUT2   DD SYSOUT=A",
    "//SYSUT1   DD *",
    "HELLO FROM THE SYCOR 340",
    "/*",
];

/// How many times the cassette holds the form, so that it loads again without a rewind.
const COPIES_OF_FORM: usize = 8;

pub(super) fn tips(settings: &Settings) -> &'static [&'static str] {
    if settings.get(&RJE) { JOB_TIPS } else { &[] }
}

pub(super) fn cassette(settings: &Settings) -> Vec<Block> {
    let mut blocks = if settings.get(&RJE) {
        JOB.iter().map(|card| [card.as_bytes(), &[RS]].concat()).collect()
    } else {
        vec![order_form(); COPIES_OF_FORM]
    };
    blocks.push(FILE_MARK.to_vec());
    blocks
}

fn order_form() -> Block {
    let parts: Vec<_> =
        CATALOGUE.iter().map(|(number, name, _)| format!("{number} {name}")).collect();
    let rows = [
        format!("[ORDERS FOR  {}", parts.join("  ")),
        format!("[PART      D]{:PART_WIDTH$}!", ""),
        format!("[QUANTITY  +]{:QUANTITY_WIDTH$}!", ""),
    ];
    let mut page: Vec<u8> = rows.iter().flat_map(|row| format!("{row:64}").into_bytes()).collect();
    page.extend(format!("[TOWN      M]{:TOWN_WIDTH$}^", "").bytes());
    page.push(RS);
    debug_assert!(page.len() <= BLOCK_SIZE);
    page
}
