//! The terminal with its host.
