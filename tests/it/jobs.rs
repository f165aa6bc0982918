//! Remote job entry from the Sycor.
