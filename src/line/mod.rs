//! Where a terminal is plugged in.
