//! Says why a picture may have come out empty or flat.

use super::targets::PICTURE;
use super::{Draw, Frame, Picture};
use crate::draw::bind::Ground;
use crate::hlsl::tree::Shape;
use crate::ir::layout::Feed;
use crate::ir::quantity::Quantity;
use crate::ir::semantic::Semantic;
use crate::ir::state::{Compare, Cull};
use crate::scene::camera::Meaning;
use crate::text::diagnostic::words::list;
use crate::text::diagnostic::{Code, Diagnostic, Severity};

/// A likely cause, and its cure.
type Cause = (String, String);

impl Frame {
    /// Notes on why `picture`, which this frame drew, is empty or of one colour. There are none for
    /// any other picture, nor for one colour that looks meant.
    pub fn diagnose(&self, picture: &Picture) -> Vec<Diagnostic> {
        let pixels = picture.rgba.as_chunks::<4>().0;
        let clear = self.clear.map(|channel| (channel.clamp(0.0, 1.0) * 255.0).round() as u8);
        let mut drawn = pixels.iter().filter(|&&pixel| pixel != clear);
        let colors =
            drawn.next().map_or(0, |first| if drawn.all(|pixel| pixel == first) { 1 } else { 2 });
        let is_invisible = pixels.iter().all(|pixel| pixel[3] == 0);
        let (what, mut causes) = match colors {
            0 => ("is empty", self.draws.iter().filter_map(|draw| self.why_hidden(draw)).collect()),
            1 => ("is one flat colour", Vec::new()),
            _ if is_invisible => {
                let cure = "to see its colours, `--set color_write=rgb --set clear=0,0,0,1`";
                (
                    "is transparent",
                    vec![("the alpha of every pixel is 0".to_owned(), cure.to_owned())],
                )
            }
            _ => return Vec::new(),
        };
        if colors < 2 {
            causes.extend(self.unset_values());
        }
        if causes.is_empty() && colors == 0 && self.has_mesh() {
            let cure = "try another `--mesh`, or move the camera with `--set camera.eye=0,0,-10`";
            causes.push(("the mesh may be out of view".to_owned(), cure.to_owned()));
        }
        causes.dedup();
        let note = |(cause, cure)| {
            Diagnostic::new(Severity::Note, Code::Scene, format!("the picture {what}: {cause}"))
                .with_help(cure)
        };
        causes.into_iter().take(3).map(note).collect()
    }

    /// A state that may keep the whole pass from the picture.
    fn why_hidden(&self, draw: &Draw) -> Option<Cause> {
        let state = &draw.step.state;
        let (cause, cure) = match () {
            () if draw.colors[0] != Some(PICTURE) => return None,
            () if state.color_write[0] == 0 => {
                ("`ColorWriteEnable` lets no channel through", "`--set color_write=rgba`")
            }
            () if self.is_all_culled(draw) => ("all faces are culled", "`--set cull=none`"),
            () if state.depth_test
                && !matches!(
                    state.depth_func,
                    Compare::Less | Compare::LessEqual | Compare::Always
                ) =>
            {
                (
                    "the depth test expects a depth that an earlier drawing left",
                    "`--set depth_test.enabled=false`",
                )
            }
            () if state
                .effective_stencil()
                .is_some_and(|stencil| stencil.faces[0].func != Compare::Always) =>
            {
                (
                    "the stencil test expects what an earlier drawing left",
                    "`--set stencil_test=false`",
                )
            }
            () if draw.options.alpha_test.is_some() => {
                ("the alpha test may fail everywhere", "`--set alpha_test.enabled=false`")
            }
            () if state.blending => (
                "it is blended with a black, transparent target",
                "`--set blend.enabled=false`, or `--set clear=0.5,0.5,0.5,1`",
            ),
            () => return None,
        };
        Some((cause.to_owned(), format!("try {cure}")))
    }

    /// Judged by where the camera would put the vertices, whatever the shader does with them.
    fn is_all_culled(&self, draw: &Draw) -> bool {
        let (Some(shaded), cull) = (draw.shaded(), draw.step.state.cull) else { return false };
        let Some(positions) =
            shaded.mesh.attribute(Semantic::POSITION).filter(|_| cull != Cull::None)
        else {
            return false;
        };
        let matrix = Meaning::Matrix([true, true, true, false, false]).value(
            &self.values.camera,
            self.size,
            0.0,
        );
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
        let (matrices, others): (Vec<_>, Vec<_>) = unset.partition(|parameter| {
            parameter
                .ty
                .innermost()
                .numeric()
                .is_some_and(|numeric| matches!(numeric.shape, Shape::Matrix(..)))
        });
        let mut causes = Vec::new();
        if let Some(first) = matrices.first() {
            let names = list(matrices.iter().map(|matrix| &*matrix.name));
            let cure = format!(
                "say what it stands for, as in `--set {:.64}=WorldViewProjection`",
                first.name
            );
            causes.push((format!("nothing sets the matrix {names}"), cure));
        }
        if let Some(first) = others.iter().max_by_key(|parameter| parameter.default.len().min(3)) {
            let names = list(others.iter().map(|parameter| &*parameter.name));
            let ones = vec!["1"; first.default.len().min(4)].join(",");
            let verb = if others.len() == 1 { "is" } else { "are" };
            causes.push((
                format!("{names} {verb} 0"),
                format!("give a value, as in `--set {:.64}={ones}`", first.name),
            ));
        }
        causes.extend(self.draws.iter().find_map(unset_constant));
        causes
    }
}

fn unset_constant(draw: &Draw) -> Option<Cause> {
    let is_unset = |quantity, n| draw.step.formula(quantity, n).is_none();
    if let Some(ps1) = draw.pixel.code.stage().ps1() {
        let unset = (0..ps1.usage.constants.len())
            .find(|&n| ps1.usage.constants[n] && is_unset(Quantity::PixelConstant, n));
        if let Some(n) = unset {
            return Some((
                format!("nothing sets `c{n}`, so it is 0"),
                format!("give a value, as in `--set c{n}=1,1,1,1`"),
            ));
        }
    }
    let uniforms = draw
        .stages()
        .filter(|bound| bound.code.ps1().is_none())
        .flat_map(|bound| &bound.layout.uniforms);
    let mut states =
        uniforms.flat_map(
            |uniform| if let Feed::States(states) = &uniform.feed { &states[..] } else { &[] },
        );
    states.find_map(|&(quantity, n)| {
        let table = match quantity {
            Quantity::PixelConstant => "constants",
            Quantity::VertexConstant if draw.step.ground != Ground::Quad => "vertex_constants",
            _ => return None,
        };
        let cause = format!("nothing sets `{table}.c{n}`, so it is 0");
        is_unset(quantity, n)
            .then(|| (cause, format!("give a value, as in `--set {table}.c{n}=1,1,1,1`")))
    })
}
