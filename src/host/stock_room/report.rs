//! The stock report.

use super::pages::{TABLE_HEAD, TITLE, table_row};
use super::stock::Stock;

/// The most parts in a short report.
const SHORT_LENGTH: usize = 4;

pub(super) fn full(stock: &Stock) -> Vec<String> {
    let mut lines = vec![format!("{TITLE} - STOCK REPORT"), String::new(), TABLE_HEAD.to_owned()];
    lines.extend(stock.find("", 0).map(|(number, record)| table_row(number, record)));
    lines.extend([String::new(), summary(stock)]);
    lines
}

/// The first few parts that are low, for a printer that keeps every operator waiting.
pub(super) fn short(stock: &Stock) -> Vec<String> {
    let low = stock.find("", 0).filter(|(_, record)| record.is_low()).take(SHORT_LENGTH);
    let mut lines = vec!["STOCK REPORT: LOW".to_owned()];
    lines
        .extend(low.map(|(number, record)| format!("{number} {} {}", record.name, record.on_hand)));
    lines.push(summary(stock));
    lines
}

fn summary(stock: &Stock) -> String {
    let parts = || stock.find("", 0);
    let low = parts().filter(|(_, record)| record.is_low()).count();
    format!("{} parts, {low} low. End of report.", parts().count())
}
