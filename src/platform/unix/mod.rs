//! Linux, and other systems of its family.

pub(crate) mod files;
