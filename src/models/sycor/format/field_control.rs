//! What a field takes, and what is done with it (Field Control Characters).

use super::accumulators::{Accumulators, Afterwards, Register, Sign};
use super::check_digit::Modulus;
use crate::models::sycor::alert::Alert;
use crate::models::sycor::format_fault::FaultKind;
use crate::models::sycor::switches::Options;

/// The characters that a field takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Mixed,
    Alphabetic,
    Numeric,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FieldControl {
    /// `M`, `A`, `N`.
    Plain(Class),
    /// `4`, `5`, `6`: at least one character.
    Omission(Class),
    /// `7`, `8`, `9`: every position.
    Capacity(Class),
    /// `R`.
    RightJustified,
    /// `D`, `E`.
    Checked(Modulus),
    /// `+`, `&`.
    Addend(Register),
    /// `T`, `>`, `S`, `<`, `$`.
    Sum(Register, Afterwards),
    /// `C`.
    Constant,
    /// `*`: a constant, which also brings the next page after this one.
    Paging,
}

impl FieldControl {
    /// The control that a character stands for.
    pub(super) fn parse(code: u8) -> Option<Self> {
        Some(match code.to_ascii_uppercase() {
            b'M' => Self::Plain(Class::Mixed),
            b'A' => Self::Plain(Class::Alphabetic),
            b'N' => Self::Plain(Class::Numeric),
            b'4' => Self::Omission(Class::Mixed),
            b'5' => Self::Omission(Class::Alphabetic),
            b'6' => Self::Omission(Class::Numeric),
            b'7' => Self::Capacity(Class::Mixed),
            b'8' => Self::Capacity(Class::Alphabetic),
            b'9' => Self::Capacity(Class::Numeric),
            b'R' => Self::RightJustified,
            b'D' => Self::Checked(Modulus::Ten),
            b'E' => Self::Checked(Modulus::Eleven),
            b'+' => Self::Addend(Register::Total),
            b'&' => Self::Addend(Register::Subtotal),
            b'T' => Self::Sum(Register::Total, Afterwards::Clear),
            b'>' => Self::Sum(Register::Total, Afterwards::Keep),
            b'S' => Self::Sum(Register::Subtotal, Afterwards::Clear),
            b'<' => Self::Sum(Register::Subtotal, Afterwards::Keep),
            b'$' => Self::Sum(Register::Subtotal, Afterwards::AddToTotal),
            b'C' => Self::Constant,
            b'*' => Self::Paging,
            _ => return None,
        })
    }

    /// The option that it needs, if that is not fitted.
    pub(super) fn missing_option(self, options: &Options) -> Option<FaultKind> {
        let (is_fitted, fault) = match self {
            Self::Omission(_) => (options.omission_detection, FaultKind::NoOmissionDetection),
            Self::Capacity(_) => (options.capacity_control, FaultKind::NoCapacityControl),
            Self::Checked(Modulus::Ten) => (options.modulo_10, FaultKind::NoModulo10),
            Self::Checked(Modulus::Eleven) => (options.modulo_11, FaultKind::NoModulo11),
            Self::Addend(register) | Self::Sum(register, _) => {
                (options.accumulators > register as u32, FaultKind::NoAccumulator)
            }
            Self::Plain(_) | Self::RightJustified | Self::Constant | Self::Paging => return None,
        };
        (!is_fitted).then_some(fault)
    }

    pub(super) fn is_constant(self) -> bool {
        matches!(self, Self::Constant | Self::Paging)
    }

    pub(super) fn is_addend(self) -> bool {
        matches!(self, Self::Addend(_))
    }

    /// Whether only TAB/SKIP or MINUS does its work (Total Accumulator, Sample Program).
    pub(super) fn uses_accumulator(self) -> bool {
        matches!(self, Self::Addend(_) | Self::Sum(..))
    }

    pub(super) fn is_justified(self) -> bool {
        matches!(self, Self::RightJustified | Self::Checked(_) | Self::Addend(_))
    }

    /// Letters and digits both come with some punctuation (Field Control).
    pub(super) fn takes(self, code: u8) -> bool {
        let class = match self {
            Self::Plain(class) | Self::Omission(class) | Self::Capacity(class) => class,
            Self::RightJustified | Self::Checked(_) | Self::Addend(_) => Class::Numeric,
            Self::Sum(..) | Self::Constant | Self::Paging => return false,
        };
        match class {
            Class::Mixed => true,
            Class::Alphabetic => code.is_ascii_alphabetic() || b" .,".contains(&code),
            Class::Numeric => code.is_ascii_digit() || b" .,-".contains(&code),
        }
    }

    /// Whether a character can be in the field, by a key or from an accumulator.
    pub(super) fn holds(self, code: u8) -> bool {
        match self {
            Self::Sum(register, _) => Self::Addend(register).takes(code),
            _ => self.takes(code),
        }
    }

    /// Justifies a field that has passed its checks, and leaves the accumulators alone.
    pub(super) fn justify(self, field: &mut [u8]) {
        if self.is_justified() {
            field.rotate_right(field.iter().rev().take_while(|&&code| code == b' ').count());
        }
    }

    /// Justifies, adds or loads a field that has passed its checks. An error changes nothing.
    pub(super) fn execute(
        self,
        field: &mut [u8],
        sign: Sign,
        accumulators: &mut Accumulators,
    ) -> Result<(), Alert> {
        match self {
            Self::Addend(register) => {
                let mut result = field.to_vec();
                self.justify(&mut result);
                // The minus sign is kept after the digits, if there is room (inferred).
                if sign == Sign::Minus && result.starts_with(b" ") && !result.ends_with(b"-") {
                    result.remove(0);
                    result.push(b'-');
                }
                accumulators.add_field(register, sign, &result)?;
                field.copy_from_slice(&result);
            }
            Self::Sum(register, afterwards) => {
                accumulators.read_out(register, afterwards, field)?;
            }
            _ => self.justify(field),
        }
        Ok(())
    }
}
