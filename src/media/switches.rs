//! The switches for paper and files, which every profile has beside its model's.

use super::paper::{LENGTH, SPLIT_JOBS, STATIONERY, WIDTH};
use super::transliteration::TRANSLITERATE;
use crate::terminal::SwitchSpec;

pub(crate) const SWITCHES: &[SwitchSpec] =
    &[STATIONERY.spec, WIDTH.spec, LENGTH.spec, SPLIT_JOBS.spec, TRANSLITERATE.spec];
