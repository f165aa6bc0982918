//! The sycor family.

use super::Model;

pub(super) const MODELS: &[Model] = &[];
