//! Where each semantic travels between the two stages.

use naga::{Binding, Interpolation, Sampling};

use crate::ir::layout::Port;
use crate::ir::semantic::{Semantic, Usage};
use crate::text::sort_by_key;

/// What every adapter has between the stages.
pub const LOCATIONS: u32 = 15;

/// The places that never change. The first nine are all that a ps_1_x shader can read.
pub const STANDARD: [Semantic; 11] = [
    Semantic::DIFFUSE,
    Semantic::SPECULAR,
    Usage::TexCoord.at(0),
    Usage::TexCoord.at(1),
    Usage::TexCoord.at(2),
    Usage::TexCoord.at(3),
    Usage::TexCoord.at(4),
    Usage::TexCoord.at(5),
    Semantic::FOG,
    Usage::TexCoord.at(6),
    Usage::TexCoord.at(7),
];

/// The port at one of the places that never change.
pub fn standard_location(location: usize) -> Port {
    Port { semantic: STANDARD[location], location: location as u32 }
}

pub fn location(location: u32) -> Binding {
    Binding::Location {
        location,
        interpolation: Some(Interpolation::Perspective),
        sampling: Some(Sampling::Center),
        blend_src: None,
        per_primitive: false,
    }
}

/// `placed`, and a place for each of the other `semantics`, by rising location. Those with no
/// standard place come after all that have one, and then fill the gaps.
pub fn assign(placed: &[Port], mut semantics: Vec<Semantic>) -> Vec<Port> {
    let standard = |semantic: &Semantic| STANDARD.iter().position(|known| known == semantic);
    semantics.retain(|&semantic| placed.iter().all(|port| port.semantic != semantic));
    sort_by_key(&mut semantics, |semantic| (standard(semantic).is_none(), *semantic));
    let mut ports = placed.to_vec();
    for semantic in semantics {
        let later = (STANDARD.len() as u32..LOCATIONS).chain((0..STANDARD.len() as u32).rev());
        let own = standard(&semantic).map(|location| location as u32);
        let mut places = own.into_iter().chain(later).chain(LOCATIONS..);
        let free = places.find(|&place| ports.iter().all(|port| port.location != place));
        ports.extend(free.map(|location| Port { semantic, location }));
    }
    sort_by_key(&mut ports, |port| port.location);
    ports
}
