//! The demonstration: it prices a batch of orders, and sends back a report.

use super::block_service::{BlockService, Completion};
use crate::host::application::Application;
use crate::protocol::bisync::Selector;
use crate::protocol::bisync::order_form::{CATALOGUE, PART_WIDTH, QUANTITY_WIDTH, TOWN_WIDTH};
use crate::terminal::ascii::{CR, RS};
use crate::terminal::{Block, FILE_MARK, Io, WriteError};

/// How many orders a report lists. More are counted.
const MOST_ORDERS: usize = 10_000;

#[derive(Default)]
pub(super) struct OrderPricing {
    /// A line of the report for each record of the batch that is arriving.
    lines: Vec<String>,
    records: usize,
    total: i64,
    /// The report on the latest batch, until the computer takes it.
    report: Option<Vec<Block>>,
}

impl BlockService for OrderPricing {
    fn source(&self) -> Option<Selector> {
        Some(Selector::FromCassette2)
    }

    fn destination(&self) -> Selector {
        Selector::ToPrinterAndScreen
    }

    /// The terminal hangs up when it has been idle, and a newcomer would not know to press DATA.
    fn line_down(&mut self, io: &mut Io) {
        io.dial();
    }

    fn store(&mut self, _io: &mut Io, block: &[u8]) -> Result<(), WriteError> {
        self.records += usize::from(block != FILE_MARK);
        if block != FILE_MARK && self.lines.len() < MOST_ORDERS {
            let order = Order::read(block);
            self.total += order.as_ref().map_or(0, |order| order.amount);
            self.lines.push(order.map_or("(A RECORD THAT IS NO ORDER)".to_owned(), |it| it.line));
        }
        Ok(())
    }

    /// Reports on whatever came, since a newcomer may well leave out the file mark.
    fn reception_ended(&mut self, _io: &mut Io, _completion: Completion) {
        let Self { mut lines, records, total, .. } = std::mem::take(self);
        if records == 0 {
            lines.push("NO ORDERS CAME. REWIND CASSETTE 2 AND SEND IT AGAIN.".to_owned());
        } else {
            lines.insert(0, columns("PART", "", "QTY", "AMOUNT", "TOWN"));
            lines.push(columns("", "TOTAL", "", &money(total), &format!("RECORDS: {records}")));
        }
        lines.push(String::new());
        let records = lines.iter().map(|line| [line.as_bytes(), &[CR, RS]].concat());
        self.report = Some(records.chain([FILE_MARK.to_vec()]).collect());
    }

    fn has_newer_delivery(&self) -> bool {
        self.report.is_some()
    }

    fn next_delivery(&mut self, _: &mut Io, _: &mut dyn Application) -> Option<Vec<Block>> {
        self.report.take()
    }
}

struct Order {
    line: String,
    amount: i64,
}

impl Order {
    fn read(record: &[u8]) -> Option<Self> {
        let record = str::from_utf8(record.strip_suffix(&[CR, RS])?).ok()?;
        let (part, rest) = record.split_at_checked(PART_WIDTH)?;
        let (quantity, town) = rest.split_at_checked(QUANTITY_WIDTH)?;
        if town.len() != TOWN_WIDTH || record.contains(|it: char| it.is_control()) {
            return None;
        }
        // As in the terminal's own total, only digits and a closing minus count.
        let digits: String = quantity.chars().filter(char::is_ascii_digit).collect();
        let sign = if quantity.ends_with('-') { -1 } else { 1 };
        let quantity = sign * digits.parse::<i64>().unwrap_or(0);
        let known = CATALOGUE.iter().find(|(number, ..)| *number == part);
        let (name, price) = known.map_or(("UNKNOWN", 0), |&(_, name, price)| (name, price));
        let amount = quantity * price;
        Some(Self {
            line: columns(part, name, &quantity.to_string(), &money(amount), town),
            amount,
        })
    }
}

fn columns(part: &str, name: &str, quantity: &str, amount: &str, town: &str) -> String {
    format!("{part:4} {name:7} {quantity:>5} {amount:>10}  {town}").trim_end().to_owned()
}

fn money(cents: i64) -> String {
    format!("{}{}.{:02}", if cents < 0 { "-" } else { "" }, cents.abs() / 100, cents.abs() % 100)
}
