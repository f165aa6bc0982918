//! sycor
