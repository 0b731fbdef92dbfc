//! The fixed-function pipeline, as a generator of either stage. Each step of the WGSL stands under
//! the states that ask for it, and every number is a uniform named after its state.

mod coordinates;
mod lighting;
mod operations;
mod pixel;
mod vertex;

pub use pixel::{pixel, sampled_stages};
pub use vertex::{usual_width, vertex};
