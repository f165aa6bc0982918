//! The framing and checks that a model and its host share.

pub(crate) mod bisync;
pub(crate) mod mode4;
pub(crate) mod poll_select;
