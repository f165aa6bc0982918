//! The burroughs family.

use super::Model;

pub(super) const MODELS: &[Model] = &[];
