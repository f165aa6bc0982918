//! burroughs
