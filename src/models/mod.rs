//! The terminals. No model knows another, a host, a line or the UI.

mod burroughs;
mod cdc;
mod model;
mod sds;
pub(crate) mod sycor;
mod work_station;

pub(crate) use model::{Introduction, Model, Reach};
pub(crate) use work_station::WorkStation;

const FAMILIES: &[&[Model]] = &[sds::MODELS, cdc::MODELS, burroughs::MODELS, sycor::MODELS];

/// Every model.
pub(crate) fn all() -> impl Iterator<Item = &'static Model> + Clone {
    FAMILIES.iter().copied().flatten()
}
