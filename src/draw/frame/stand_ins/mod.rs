//! Stand-ins for what a host would supply, so that an effect with no scene file shows what it is for.

mod names;
mod position;
mod template;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use names::Guess;
pub use names::{matrix_of, texture_use};

use super::{Draw, Geometry};
use crate::draw::bind::{Binder, Following, Ground, Values};
use crate::effect::{self, Selected};
use crate::hlsl::tree::Shape as Sides;
use crate::ir::quantity::Quantity;
use crate::scene::camera::Meaning;
use crate::scene::mesh::Shape;
use crate::scene::texture::BuiltIn;
use crate::text::diagnostic::words::list;
use crate::text::diagnostic::{Code, Diagnostic, Error, Severity};

/// What a frame made up.
#[derive(Debug, Default)]
pub struct StandIns {
    pub shape: Option<Shape>,
    pub parameters: Vec<usize>,
    /// Whether the camera's matrices are given as their transposes.
    pub is_transposed: bool,
    /// The parameters that are read, are 0, and have names that say nothing.
    pub left_at_zero: Vec<usize>,
    /// The texture that shows the pass before.
    pub previous_pass: Option<String>,
    /// The first of the four vertex constants that got the camera's matrix, and its form.
    pub position_matrix: Option<(usize, Meaning)>,
    /// By the scene's key that would replace each.
    pub textures: BTreeMap<String, BuiltIn>,
}

/// Makes up what the draws still lack, and says so. They have their `textures` already.
pub fn find(
    binder: &mut Binder,
    draws: &mut [Draw],
    textures: BTreeMap<String, BuiltIn>,
) -> Result<StandIns, Error> {
    let mut found = StandIns { textures, ..StandIns::default() };
    let is_previous = |draw: &Draw| {
        (0..draw.textures.len())
            .any(|n| draw.textures[n].is_some() && binder.shows_previous_pass(&draw.step, n))
    };
    if binder.scene.previous_pass.is_none() && draws.iter().any(is_previous) {
        found.previous_pass = binder.previous_pass().map(str::to_owned);
    }
    // ps_1_x on the quad needs nothing but pictures.
    let is_ps1 = draws.iter().all(|draw| draw.quad().is_some());
    if !binder.scene.is_from_file && !is_ps1 {
        // On the user's own picture, a Fusion effect does just what its XML file says.
        if binder.effect.fusion.is_none() || !binder.scene.is_dressed {
            guess_parameters(binder, draws, &mut found);
        }
        transpose_matrices(binder, draws, &mut found);
        draws.iter_mut().for_each(|draw| feed_position(binder, draw, &mut found));
        choose_mesh(binder, draws, &mut found)?;
        binder.values.refresh();
    }
    note(binder, &found, is_ps1);
    Ok(found)
}

fn is_matrix(values: &Values, index: usize) -> bool {
    let numeric = values.parameters[index].ty.innermost().numeric();
    numeric.is_some_and(|numeric| matches!(numeric.shape, Sides::Matrix(3.., 3..)))
}

fn guess_parameters(binder: &mut Binder, draws: &[Draw], found: &mut StandIns) {
    let values = &mut binder.values;
    let used = draws.iter().flat_map(|draw| draw.parameters(values));
    for index in used.collect::<BTreeSet<_>>() {
        let parameter = &values.parameters[index];
        let is_given = binder.scene.sets_parameter(&parameter.name);
        if is_given || !values.is_unset(index) || values.shaping.contains(&index) {
            continue;
        }
        match names::parameter(parameter, values.size) {
            Some(Guess::Follows(meaning)) => values.follow(index, meaning),
            Some(Guess::Numbers(numbers)) => {
                let number = |pick: usize| numbers.get(pick).copied().unwrap_or(0.0);
                values.numbers[index] = values.picks(index).into_iter().map(number).collect();
            }
            None => {
                found.left_at_zero.push(index);
                continue;
            }
        }
        found.parameters.push(index);
    }
    // The one matrix of a vertex shader can only be the whole way to the screen.
    for (draw, shaded) in draws.iter().filter_map(|draw| Some((draw, draw.shaded()?))) {
        let used = shaded.vertex.parameters(&draw.step, values);
        let matrices: Vec<_> = used.into_iter().filter(|&index| is_matrix(values, index)).collect();
        if let [only] = matrices[..]
            && found.parameters.contains(&only)
            && values.follows[only].is_none()
            && values.numbers[only].len() == 16
            && draw.step.ground == Ground::Mesh
        {
            values.follow(only, Meaning::WORLD_VIEW_PROJECTION);
        }
    }
}

/// Turns over the matrices that follow the camera, if the vertex shaders multiply the other way.
fn transpose_matrices(binder: &mut Binder, draws: &[Draw], found: &mut StandIns) {
    let (effect, scene, values) = (binder.effect, binder.scene, &mut binder.values);
    let wants_them = |draw: &Draw| {
        let Selected::Program(index) = draw.step.vertex else { return false };
        let code = effect.programs.get(index).map(|program| &program.code);
        matches!(code, Some(Ok(effect::Code::Hlsl(entry))) if position::wants_transposes(entry, values))
    };
    if !draws.iter().any(wants_them) {
        return;
    }
    for (parameter, following) in effect.parameters.iter().zip(&mut values.follows) {
        let is_given = scene.sets_parameter(&parameter.name);
        if let Some(Following { meaning, .. }) = following.as_mut().filter(|_| !is_given) {
            found.is_transposed |= meaning.projects();
            *meaning = meaning.transposed();
        }
    }
}

/// Gives the camera's matrix to the constants that assembly computes its position with, if nothing
/// sets them.
fn feed_position(binder: &mut Binder, draw: &mut Draw, found: &mut StandIns) {
    let shader = draw.shaded().and_then(|shaded| shaded.vertex.code.stage().assembly());
    let Some((first, matrix)) = shader.and_then(position::matrix) else { return };
    if (first..first + 4).all(|n| draw.step.formula(Quantity::VertexConstant, n).is_none()) {
        for column in 0..4 {
            let formula = binder.values.column(matrix, column);
            draw.step.numbers.insert((Quantity::VertexConstant, first + column), Arc::new(formula));
        }
        found.position_matrix = Some((first, matrix));
    }
}

/// A vertex shader with no matrix works in screen space, and keeps the quad.
fn choose_mesh(binder: &mut Binder, draws: &mut [Draw], found: &mut StandIns) -> Result<(), Error> {
    if binder.scene.has_mesh() {
        return Ok(());
    }
    for draw in draws.iter_mut().filter(|draw| draw.step.ground == Ground::Mesh) {
        let Geometry::Mesh(shaded) = &mut draw.geometry else { continue };
        let used = shaded.vertex.parameters(&draw.step, &binder.values);
        if used.into_iter().any(|index| is_matrix(&binder.values, index)) {
            // A sphere shows light and reflections best, and has an outside from every side.
            let shape = *found.shape.insert(Shape::Sphere);
            shaded.mesh = binder.mesh.get_or_insert_with(|| Arc::new(shape.mesh())).clone();
        }
    }
    binder.place_camera()
}

fn note(binder: &mut Binder, found: &StandIns, is_ps1: bool) {
    let parameters = &binder.values.parameters;
    let names = |indices: &[usize]| list(indices.iter().map(|&index| &*parameters[index].name));
    let mut parts = Vec::new();
    if let Some(shape) = found.shape {
        parts.push(format!("a {} for the mesh", shape.name()));
    }
    if let Some((first, _)) = found.position_matrix {
        parts.push(format!("the camera's matrix in c{first} to c{}", first + 3));
    }
    if found.is_transposed {
        parts.push("transposed matrices, to suit `mul(matrix, vector)`".to_owned());
    }
    if let Some(name) = &found.previous_pass {
        parts.push(format!("the pass before for `{name}`"));
    }
    if !found.parameters.is_empty() {
        parts.push(format!("values for {}", names(&found.parameters)));
    }
    if !found.textures.is_empty() {
        let name = |key: &String| {
            key.strip_prefix("textures.")
                .map_or_else(|| key.trim_end_matches(".texture").replace('.', " "), str::to_owned)
        };
        let names: Vec<_> = found.textures.keys().map(name).collect();
        parts.push(format!("test pictures for {}", list(names.iter().map(String::as_str))));
    }
    if parts.is_empty() {
        return;
    }
    if !found.left_at_zero.is_empty() {
        parts.push(format!("nothing for {}, so 0", names(&found.left_at_zero)));
    }
    let code = if is_ps1 { Code::UnboundStage } else { Code::Scene };
    let note =
        Diagnostic::new(Severity::Note, code, format!("stand-ins are used: {}", parts.join("; ")));
    let help = "give your own with `--texture`, `--mesh` and `--set`; \
                `rephase info --scene-template` prints these as a scene to edit";
    binder.say(note.with_help(help));
}
