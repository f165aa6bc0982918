//! The total and the subtotal, each of ten digits and a sign (Total Accumulator, Subtotal
//! Accumulator).

use crate::models::sycor::alert::Alert;

const DIGITS: usize = 10;
const LARGEST: i64 = 10_i64.pow(DIGITS as u32) - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Register {
    Total,
    Subtotal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Plus,
    Minus,
}

/// What becomes of an accumulator once a field has been loaded from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Afterwards {
    Keep,
    Clear,
    AddToTotal,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Accumulators([i64; 2]);

impl Accumulators {
    /// Ten positions of digits, without leading zeros, and one for the sign.
    pub(crate) fn text(&self, register: Register) -> String {
        let value = self.0[register as usize];
        format!("{:DIGITS$}{}", value.abs(), if value < 0 { '-' } else { ' ' })
    }

    /// Adds or subtracts a field's digits. An overflow changes nothing.
    pub(super) fn add_field(
        &mut self,
        register: Register,
        sign: Sign,
        field: &[u8],
    ) -> Result<(), Alert> {
        if digits(field).count() > DIGITS {
            return Err(Alert::Overflow);
        }
        let amount = digits(field).fold(0, |amount, digit| amount * 10 + digit);
        self.add(register, if sign == Sign::Minus { -amount } else { amount })
    }

    /// Loads a field from its right end, so that a short one loses the high digits (inferred: the
    /// Sample Program says that the transfer stops, but not where it starts).
    pub(super) fn read_out(
        &mut self,
        register: Register,
        afterwards: Afterwards,
        field: &mut [u8],
    ) -> Result<(), Alert> {
        let text = self.text(register);
        if afterwards == Afterwards::AddToTotal {
            self.add(Register::Total, self.0[register as usize])?;
        }
        if afterwards != Afterwards::Keep {
            self.0[register as usize] = 0;
        }
        field.fill(b' ');
        field.iter_mut().rev().zip(text.bytes().rev()).for_each(|(place, code)| *place = code);
        Ok(())
    }

    fn add(&mut self, register: Register, amount: i64) -> Result<(), Alert> {
        let value = &mut self.0[register as usize];
        if (*value + amount).abs() > LARGEST {
            return Err(Alert::Overflow);
        }
        *value += amount;
        Ok(())
    }
}

/// A field's digits, without its blanks and punctuation (inferred).
pub(super) fn digits(field: &[u8]) -> impl DoubleEndedIterator<Item = i64> {
    field.iter().filter(|code| code.is_ascii_digit()).map(|code| i64::from(code - b'0'))
}
