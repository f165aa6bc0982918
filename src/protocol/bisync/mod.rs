//! bisync
