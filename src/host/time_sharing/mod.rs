//! time_sharing
