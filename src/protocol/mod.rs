//! The framing and checks that a model and its host share.

pub(crate) mod bisync;
mod ebcdic;
mod equipment;
pub(crate) mod ibm3270;
pub(crate) mod mode4;
pub(crate) mod poll_select;
pub(crate) mod time_sharing;

pub(crate) use equipment::Equipment;
