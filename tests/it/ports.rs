//! Serial ports: their locks, rates and loop-back check.
