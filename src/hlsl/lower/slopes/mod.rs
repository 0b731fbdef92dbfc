//! Keeps the slopes of samples and derivatives under per-pixel control flow.
//!
//! Direct3D's compiler runs both sides of such a branch, so a pixel's neighbours always have
//! coordinates. WGSL refuses the branch instead. In order of preference, a sample there is
//!
//! 1. read at level 0, if its sampler's state makes slopes irrelevant;
//! 2. taken before the branch, if its coordinates are known by then;
//! 3. run by every pixel, and its effects undone for those that were not meant to run it.
//!
//! `divergence` finds what differs between pixels, `plan` and `hoist` choose, and `flatten` builds.

mod divergence;
mod flatten;
mod hoist;
mod plan;

pub use flatten::Flattening;
pub use plan::Plan;
