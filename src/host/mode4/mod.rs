//! mode4
