//! poll_select
