//! Plain Shader Model 5, for Direct3D 11.
//!
//! naga writes HLSL for wgpu, which takes samplers from a heap and fits each vertex shader to one
//! pixel shader. This mends those lines of its text. Direct3D links the stages by register, so here
//! each location has a register and a semantic of its own, the same in every shader.

use std::fmt::Write;

use naga::back::hlsl::{BindTarget, Options, ShaderModel};

use super::native::{Slot, Written};
use super::stage::StageTranslation;
use crate::ir::interface::FOG_LOCATION;
use crate::ir::layout::Port;
use crate::ir::semantic::ShaderKind;
use crate::text::diagnostic::Error;

const INDENT: &str = "    ";
const LOCATION: &str = " : LOC";
const POSITION: &str = " : SV_Position";

impl StageTranslation {
    /// The shader as HLSL for Direct3D 11, as `vs_5_0` or `ps_5_0`. A stage's texture and sampler
    /// are at `t` and `s` with the stage's number, and the uniforms are at `b0`.
    pub fn to_hlsl11(&self) -> Result<String, Error> {
        let target = |slot: Slot| BindTarget { register: slot.own.into(), ..BindTarget::default() };
        let options = Options {
            shader_model: ShaderModel::V5_0,
            binding_map: self.slots().map(|slot| (slot.binding, target(slot))).collect(),
            force_loop_bounding: false,
            ..Options::default()
        };
        let Written { text, entry_point } = self.write_hlsl(&options)?;
        let (layout, signature) = (self.layout(), format!(" {entry_point}("));
        let stem = entry_point.trim_end_matches('_');
        let between_stages = match layout.kind {
            ShaderKind::Vertex => format!("VertexOutput_{stem}"),
            ShaderKind::Pixel => format!("FragmentInput_{stem}"),
        };
        let names_it = |rest: &str| rest.starts_with(&between_stages);
        let (mut out, mut lines) = (String::with_capacity(text.len()), text.lines());
        let mut order = Vec::new();
        while let Some(line) = lines.next() {
            let is_signature = !line.starts_with(' ') && line.contains(&signature);
            if line.strip_prefix("struct ").is_some_and(names_it) {
                let members: Vec<_> = lines.by_ref().take_while(|&line| line != "};").collect();
                order = by_register(&members);
                write_struct(line, &members, &order, layout.kind, &mut out);
            } else if is_signature {
                write_attributes(line, &layout.inputs, &mut out);
            } else if line.trim_start().strip_prefix("const ").is_some_and(names_it) {
                write_result(line, &order, &mut out);
            } else if !write_sampler(line, &mut out) {
                write_member(line, &mut out);
            }
        }
        Ok(out)
    }
}

fn semantic(location: usize) -> String {
    match location {
        0 | 1 => format!("COLOR{location}"),
        2..FOG_LOCATION => format!("TEXCOORD{}", location - 2),
        FOG_LOCATION => "FOG".to_owned(),
        _ => format!("TEXCOORD{}", location - 3),
    }
}

fn location_in(member: &str) -> Option<(&str, usize)> {
    let (declaration, location) = member.strip_suffix(';')?.split_once(LOCATION)?;
    Some((declaration, location.parse().ok()?))
}

/// For each register, the index of its member: the position, the locations, then any other.
fn by_register(members: &[&str]) -> Vec<Option<usize>> {
    let (mut order, mut others) = (vec![None], Vec::new());
    for (index, member) in members.iter().enumerate() {
        match location_in(member) {
            Some((_, location)) => {
                order.resize(order.len().max(location + 2), None);
                order[location + 1] = Some(index);
            }
            None if member.contains(POSITION) => order[0] = Some(index),
            None => others.push(Some(index)),
        }
    }
    [order, others].concat()
}

fn write_struct(
    opening: &str,
    members: &[&str],
    order: &[Option<usize>],
    kind: ShaderKind,
    out: &mut String,
) {
    out.extend([opening, "\n"]);
    for (register, member) in order.iter().enumerate() {
        match (member, register.checked_sub(1)) {
            (&Some(index), _) => write_member(members[index], out),
            (None, None) => out.extend([INDENT, "float4 unused0", POSITION, ";\n"]),
            (None, Some(location)) => {
                // A pixel shader must not ask for more of a register than a vertex shader gives.
                let is_narrow = location == FOG_LOCATION && kind == ShaderKind::Pixel;
                let ty = if is_narrow { "float" } else { "float4" };
                let _ = writeln!(out, "{INDENT}{ty} unused{register} : {};", semantic(location));
            }
        }
    }
    out.push_str("};\n");
}

/// Any other line stays as it is.
fn write_member(line: &str, out: &mut String) {
    match location_in(line) {
        Some((declaration, location)) => out.extend([declaration, " : ", &semantic(location), ";"]),
        None => out.push_str(line),
    }
    out.push('\n');
}

/// A vertex shader's attributes get their Direct3D 9 semantics back.
fn write_attributes(signature: &str, attributes: &[Port], out: &mut String) {
    let mut pieces = signature.split(LOCATION);
    out.extend(pieces.next());
    for piece in pieces {
        let rest = piece.trim_start_matches(|c: char| c.is_ascii_digit());
        let location = piece[..piece.len() - rest.len()].parse().ok();
        for port in attributes.iter().filter(|port| Some(port.location) == location) {
            out.extend([" : ", &port.semantic.to_string().to_uppercase()]);
        }
        out.push_str(rest);
    }
    out.push('\n');
}

/// Whether the line belongs to the heap of samplers.
fn write_sampler(line: &str, out: &mut String) -> bool {
    let sampler = line.strip_prefix("static const SamplerState ").and_then(|rest| {
        Some((rest.split_once(' ')?.0, rest.strip_suffix("]];")?.rsplit_once('[')?.1))
    });
    if let Some((name, register)) = sampler {
        out.extend(["SamplerState ", name, " : register(s", register, ");\n"]);
    }
    let is_heap =
        line.split_once(": register(").is_some_and(|(_, place)| place.contains(", space"));
    sampler.is_some() || is_heap
}

/// The list of values that fills in the vertex shader's result.
fn write_result(line: &str, order: &[Option<usize>], out: &mut String) {
    let Some((opening, values)) = line.strip_suffix(" };").and_then(|it| it.split_once("{ "))
    else {
        return out.extend([line, "\n"]);
    };
    let values: Vec<_> = values.split(", ").collect();
    let value = |member: &Option<usize>| member.and_then(|index| values.get(index).copied());
    let values: Vec<_> = order.iter().map(|member| value(member).unwrap_or("(float4)0")).collect();
    out.extend([opening, "{ ", &values.join(", "), " };\n"]);
}
