//! Puts an effect and a scene together as a frame, and draws it in three ways.

pub mod bind;
#[cfg(feature = "cpu")]
pub mod cpu;
pub mod frame;
#[cfg(feature = "gpu")]
pub mod gpu;
#[cfg(feature = "json")]
pub mod json;
#[cfg(any(feature = "gpu", feature = "json"))]
mod webgpu;
