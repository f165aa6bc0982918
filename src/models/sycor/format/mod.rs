//! Format programs: what a page means, and how its fields are filled (Programming Systems).

mod accumulators;
mod check_digit;
mod field_control;
mod form;
mod layout;
mod page;

pub(super) use accumulators::{Accumulators, Register, Sign};
pub(super) use form::{Exit, Form, Keyed};
pub(crate) use layout::{FieldKind, Layout};
pub(super) use page::Destination;
