//! Says why a picture may have come out empty or flat.

use super::stand_ins::matrix_of;
use super::{Draw, Frame, PICTURE, Picture};
use crate::draw::bind::{Ground, states_in};
use crate::effect::Parameter;
use crate::hlsl::tree::Shape;
use crate::ir::quantity::Quantity;
use crate::ir::semantic::Semantic;
use crate::ir::state::{Compare, Cull};
use crate::scene::camera::Meaning;
use crate::text::diagnostic::words::list;
use crate::text::diagnostic::{Code, Diagnostic, Severity};

const MOST_NOTES: usize = 3;
const MOST_FLAGS: usize = 4;

/// A likely cause, and its cure.
#[derive(PartialEq)]
struct Cause {
    why: String,
    cure: String,
}

fn cause(why: impl Into<String>, cure: impl Into<String>) -> Cause {
    Cause { why: why.into(), cure: cure.into() }
}

impl Frame {
    /// Notes on why `picture`, which this frame drew, is empty or of one colour. There are none for
    /// any other picture, nor for one colour that looks meant.
    pub fn diagnose(&self, picture: &Picture) -> Vec<Diagnostic> {
        let pixels = picture.rgba.as_chunks::<4>().0;
        let clear = self.clear.map(|channel| (channel.clamp(0.0, 1.0) * 255.0).round() as u8);
        let mut drawn = pixels.iter().filter(|&&pixel| pixel != clear);
        let (what, mut causes) = match drawn.next() {
            None => ("is empty", self.why_empty()),
            Some(first) if drawn.all(|pixel| pixel == first) => {
                ("is one flat colour", self.unset_values())
            }
            Some(_) if pixels.iter().all(|pixel| pixel[3] == 0) => {
                let cure = "to see its colours, `--set color_write=rgb --set clear=0,0,0,1`";
                ("is transparent", vec![cause("the alpha of every pixel is 0", cure)])
            }
            Some(_) => return Vec::new(),
        };
        causes.dedup();
        let note = |Cause { why, cure }| {
            Diagnostic::new(Severity::Note, Code::Scene, format!("the picture {what}: {why}"))
                .with_help(cure)
        };
        causes.into_iter().take(MOST_NOTES).map(note).collect()
    }

    fn why_empty(&self) -> Vec<Cause> {
        let mut causes: Vec<_> =
            self.draws.iter().filter_map(|draw| self.why_hidden(draw)).collect();
        causes.extend(self.unset_values());
        if causes.is_empty() && self.has_mesh() {
            let cure = "try another `--mesh`, or move the camera with `--set camera.eye=0,0,-10`";
            causes.push(cause("the mesh may be out of view", cure));
        }
        causes
    }

    /// A state that may keep the whole pass from the picture.
    fn why_hidden(&self, draw: &Draw) -> Option<Cause> {
        use Compare::{Always, Less, LessEqual};
        let state = &draw.step.state;
        let (why, cure) = if draw.colors[0] != Some(PICTURE) {
            return None;
        } else if state.color_write[0] == 0 {
            ("`ColorWriteEnable` lets no channel through", "`--set color_write=rgba`")
        } else if self.is_all_culled(draw) {
            ("all faces are culled", "`--set cull=none`")
        } else if state.depth_test && !matches!(state.depth_func, Less | LessEqual | Always) {
            let why = "the depth test expects a depth that an earlier drawing left";
            (why, "`--set depth_test.enabled=false`")
        } else if state.stencil_test && state.stencil.faces[0].func != Always {
            ("the stencil test expects what an earlier drawing left", "`--set stencil_test=false`")
        } else if draw.options.alpha_test.is_some() {
            ("the alpha test may fail everywhere", "`--set alpha_test.enabled=false`")
        } else if state.blending {
            let why = "it is blended with a black, transparent target";
            (why, "`--set blend.enabled=false`, or `--set clear=0.5,0.5,0.5,1`")
        } else {
            return None;
        };
        Some(cause(why, format!("try {cure}")))
    }

    /// Judged by where the camera would put the vertices, whatever the shader does with them.
    fn is_all_culled(&self, draw: &Draw) -> bool {
        let (Some(shaded), cull) = (draw.shaded(), draw.step.state.cull) else { return false };
        let Some(positions) =
            shaded.mesh.attribute(Semantic::POSITION).filter(|_| cull != Cull::None)
        else {
            return false;
        };
        let matrix = Meaning::WORLD_VIEW_PROJECTION.value(&self.values.camera, self.size, 0.0);
        let on_screen = |vertex: u32| {
            let position = positions.get(vertex as usize).map(f64::from);
            let [x, y, w] = [0, 1, 3]
                .map(|axis| (0..4).map(|row| position[row] * matrix[4 * row + axis]).sum::<f64>());
            [x / w, y / w]
        };
        shaded.mesh.indices.as_chunks::<3>().0.iter().all(|triangle| {
            let [a, b, c] = triangle.map(on_screen);
            let is_clockwise = (b[0] - a[0]) * (c[1] - a[1]) < (b[1] - a[1]) * (c[0] - a[0]);
            is_clockwise == (cull == Cull::Clockwise)
        })
    }

    /// The matrices, other parameters and constants that are read and that nothing sets.
    fn unset_values(&self) -> Vec<Cause> {
        let values = &self.values;
        let unset = self.used_parameters().into_iter().filter(|&index| values.is_unset(index));
        let unset = unset.map(|index| &values.parameters[index]);
        let (matrices, others): (Vec<_>, Vec<_>) = unset.partition(|found| holds_matrices(found));
        let mut causes = Vec::new();
        if !matrices.is_empty() {
            let names = list(matrices.iter().map(|matrix| &*matrix.name));
            let flag = |matrix: &&Parameter| {
                let meaning = matrix_of(matrix).unwrap_or(Meaning::WORLD_VIEW_PROJECTION);
                format!("--set {:.64}={}", matrix.name, meaning.name())
            };
            let flags: Vec<_> = matrices.iter().take(MOST_FLAGS).map(flag).collect();
            let cure = format!(
                "say what it stands for, as in `{}`; a scene file switches the stand-ins off, and \
                 `rephase info --scene-template` prints them",
                flags.join(" ")
            );
            causes.push(cause(format!("nothing sets the matrix {names}"), cure));
        }
        if let Some(first) = others.iter().max_by_key(|parameter| parameter.default.len().min(3)) {
            let names = list(others.iter().map(|parameter| &*parameter.name));
            let ones = vec!["1"; first.default.len().min(4)].join(",");
            let verb = if others.len() == 1 { "is" } else { "are" };
            let cure = format!("give a value, as in `--set {:.64}={ones}`", first.name);
            causes.push(cause(format!("{names} {verb} 0"), cure));
        }
        causes.extend(self.draws.iter().find_map(unset_constants));
        causes
    }
}

fn holds_matrices(parameter: &Parameter) -> bool {
    let numeric = parameter.ty.innermost().numeric();
    numeric.is_some_and(|numeric| matches!(numeric.shape, Shape::Matrix(..)))
}

fn unset_constants(draw: &Draw) -> Option<Cause> {
    let is_unset = |quantity, n| draw.step.formula(quantity, n).is_none();
    let of_ps1 = draw.pixel.code.stage().ps1().into_iter().flat_map(|ps1| {
        let read = (0..ps1.usage.constants.len()).filter(|&n| ps1.usage.constants[n]);
        read.filter(|&n| is_unset(Quantity::PixelConstant, n)).map(|n| format!("c{n}"))
    });
    let others = draw.stages().filter(|bound| bound.code.ps1().is_none());
    let of_others =
        others.flat_map(|bound| states_in(&bound.layout)).filter_map(|(quantity, n)| {
            let table = match quantity {
                Quantity::PixelConstant => "constants",
                Quantity::VertexConstant if draw.step.ground != Ground::Quad => "vertex_constants",
                _ => return None,
            };
            is_unset(quantity, n).then(|| format!("{table}.c{n}"))
        });
    let keys: Vec<_> = of_ps1.chain(of_others).collect();
    let cure = format!("give a value, as in `--set {}=1,1,1,1`", keys.first()?);
    let subject = if keys.len() == 1 { "it is" } else { "they are" };
    let keys = list(keys.iter().map(String::as_str));
    Some(cause(format!("nothing sets {keys}, so {subject} 0"), cure))
}
