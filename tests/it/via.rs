//! Every model on a teletype host.
