//! The quad that covers the target, with the scene's inputs at its corners.

use std::collections::BTreeMap;

use crate::draw::bind::{Step, Values};
use crate::ir::interface::{FIRST_TEXCOORD, FOG_LOCATION, INPUTS};
use crate::ir::link::standard_location;
use crate::ir::quantity::Quantity;
use crate::ir::semantic::{Semantic, Usage};
use crate::ir::state::FogMode;
use crate::scene::mesh::{Attribute, Mesh};
use crate::scene::{Corners, Scene};

const TEXCOORDS: Corners<[f32; 4]> =
    [[0., 0., 0., 1.], [1., 0., 0., 1.], [0., 1., 0., 1.], [1., 1., 0., 1.]];

/// The inputs by location, at each corner.
pub fn corners(scene: &Scene, step: &Step, values: &Values) -> Corners<[[f32; 4]; INPUTS.len()]> {
    let fog = scene.fog_factors.unwrap_or([nearest_fog(step, values); 4]);
    let input =
        |corner: usize, location| match (scene.inputs.get(location).copied().flatten(), location) {
            (_, FOG_LOCATION) => [fog[corner], 0.0, 0.0, 0.0],
            (Some(corners), FIRST_TEXCOORD..) => corners[corner],
            // Direct3D clamps a colour as it leaves the vertex stage, before it is interpolated.
            (Some(corners), _) => corners[corner].map(|channel| channel.clamp(0.0, 1.0)),
            (None, 0) => [1.0; 4],
            (None, 1) => [0.0; 4],
            (None, _) => TEXCOORDS[corner],
        };
    std::array::from_fn(|corner| std::array::from_fn(|location| input(corner, location)))
}

/// The fog factor at distance 0, where the quad is. Exponential fog has not begun there.
fn nearest_fog(step: &Step, values: &Values) -> f32 {
    let [start, end] =
        [Quantity::FogStart, Quantity::FogEnd].map(|edge| step.value(edge, 0, values)[0]);
    match [step.state.table_fog, step.state.vertex_fog]
        .into_iter()
        .find(|&mode| mode != FogMode::None)
    {
        Some(FogMode::Linear) if start != end => (end / (end - start)).clamp(0.0, 1.0),
        _ => 1.0,
    }
}

/// The quad for a vertex stage. If it is `shifted_for` a target, it lies half a pixel up and left,
/// as a Direct3D 9 host would put it to have each pixel on its texel.
pub fn mesh(scene: &Scene, shifted_for: Option<[u32; 2]>) -> Mesh {
    let [left, up] = shifted_for.map_or([0.0; 2], |size| size.map(|side| 1.0 / side as f32));
    let attribute = |width: usize, corners: Corners<[f32; 4]>| Attribute {
        width,
        values: corners.iter().flat_map(|corner| &corner[..width]).copied().collect(),
    };
    let position = TEXCOORDS.map(|[u, v, ..]| [2.0 * u - 1.0 - left, 1.0 - 2.0 * v + up, 0.0, 1.0]);
    let mut attributes = BTreeMap::from([
        (Semantic::POSITION, attribute(3, position)),
        (Semantic::NORMAL, attribute(3, [[0.0, 0.0, -1.0, 0.0]; 4])),
        (Usage::Tangent.at(0), attribute(3, [[1.0, 0.0, 0.0, 0.0]; 4])),
        (Usage::Binormal.at(0), attribute(3, [[0.0, -1.0, 0.0, 0.0]; 4])),
        (Usage::TexCoord.at(6), attribute(4, TEXCOORDS)),
        (Usage::TexCoord.at(7), attribute(4, TEXCOORDS)),
    ]);
    let inputs = corners(scene, &Step::default(), &Values::new(Vec::new(), 0.0));
    for location in 0..INPUTS.len() {
        let values = inputs.map(|corner| corner[location]);
        attributes.insert(standard_location(location).semantic, attribute(4, values));
    }
    Mesh { indices: vec![0, 1, 2, 2, 1, 3], vertex_count: 4, attributes }
}
