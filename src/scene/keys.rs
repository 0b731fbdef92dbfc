//! The keys of a scene, and what each one takes.

use super::entry::Entry;
use super::{Fault, Scene, Value};
use crate::ir::interface::{FOG_LOCATION, INPUTS};
use crate::ir::quantity::Quantity;
use crate::ir::state::{Factor, Setting};
use crate::text::diagnostic::Location;
use crate::text::diagnostic::words::{choices, quoted};

const TOP: &[&str] = &[
    "size",
    "clear",
    "color_write",
    "cull",
    "stencil_test",
    "technique",
    "constants",
    "inputs",
    "stage",
    "alpha_test",
    "depth_test",
    "blend",
    "fog",
    "textures",
    "parameters",
    "time",
    "vertex_shader",
    "mesh",
    "camera",
    "vertex_constants",
    "vertex_inputs",
    "cube_seams",
    "targets",
    "passes",
    "previous_pass",
];
const STAGES: &[&str] =
    &["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12", "13", "14", "15"];
const VERTEX_INPUTS: &[&str] = &[
    "v0", "v1", "v2", "v3", "v4", "v5", "v6", "v7", "v8", "v9", "v10", "v11", "v12", "v13", "v14",
    "v15",
];
const STAGE: &[&str] = &[
    "texture",
    "filter",
    "min_filter",
    "mag_filter",
    "mip_filter",
    "address",
    "address_u",
    "address_v",
    "address_w",
    "border_color",
    "bump_matrix",
    "bump_luminance",
    "projected",
];

/// The keys of the table at `path`; none for one whose keys are checked later. `None` if `path` is
/// no table.
fn keys_of(path: &[&str]) -> Option<&'static [&'static str]> {
    Some(match path {
        [] => TOP,
        ["inputs"] => &INPUTS,
        ["stage"] => STAGES,
        ["stage", _] => STAGE,
        ["alpha_test"] => &["func", "ref", "enabled"],
        ["depth_test"] => &["func", "clear", "write", "enabled"],
        ["blend"] => &["src", "dest", "op", "factor", "enabled"],
        ["fog"] => &["color", "enabled"],
        ["camera"] => &["eye", "at", "up", "fov", "near", "far", "world"],
        ["vertex_inputs"] => VERTEX_INPUTS,
        ["targets", _] => &["size", "scale", "format"],
        ["passes", _] => &["target", "clear"],
        ["textures" | "parameters" | "targets" | "passes"] => &[],
        ["constants" | "vertex_constants" | "mesh"] => &[],
        _ => return None,
    })
}

/// Checks that `path` is a table, or else a key with a value. Gives each name's place in its table.
pub(super) fn look_up(path: &[&str], as_table: bool) -> Result<Vec<usize>, Fault> {
    let fault = |message, help| Fault { message, help, in_key: true };
    let dotted = |length: usize| quoted(&path[..length].join("."));
    let not_a_table = |length| {
        fault(
            format!("{} is a value, not a table", dotted(length)),
            "write it as `key = value`".into(),
        )
    };
    let mut places = Vec::new();
    for (depth, &name) in path.iter().enumerate() {
        let keys = keys_of(&path[..depth]).ok_or_else(|| not_a_table(depth))?;
        let place = keys.iter().position(|&key| key == name).or(keys.is_empty().then_some(0));
        let unknown = || {
            Fault::unknown_key(&path[..=depth], choices(name, "keys here", keys.iter().copied()))
        };
        places.push(place.ok_or_else(unknown)?);
    }
    match keys_of(path) {
        None if as_table => Err(not_a_table(path.len())),
        Some(_) if !as_table && path != ["mesh"] => Err(fault(
            format!("{} is a table, not a value", dotted(path.len())),
            "set the keys in it".into(),
        )),
        _ => Ok(places),
    }
}

impl Scene {
    /// Whether `key` takes a value outside any table. The command tells keys from parameters by it.
    #[cfg(feature = "cli")]
    #[doc(hidden)]
    pub fn is_key(key: &str) -> bool {
        look_up(&[key], false).is_ok()
    }

    pub(super) fn set_path(
        &mut self,
        path: &[&str],
        value: Value,
        at: Option<Location>,
    ) -> Result<(), Fault> {
        let place = look_up(path, false)?.get(1).copied().unwrap_or(0);
        let entry = Entry { path, value, at };
        match *path {
            ["size"] => self.size = Some(entry.size()?),
            ["clear"] => self.clear = entry.floats()?,
            ["technique"] => self.technique = Some(entry.named(entry.text()?, ())),
            ["cull"] => self.settings.push(Setting::Cull(entry.keyword()?)),
            ["stencil_test"] => self.settings.push(Setting::StencilTest(entry.switch()?)),
            ["color_write"] => self.settings.push(Setting::ColorWrite(entry.channels()?)),
            ["time"] => self.time = entry.number()?,
            ["cube_seams"] => self.cube_seams = Some(entry.switch()?),
            ["vertex_shader"] => self.vertex_shader = Some(entry.named(entry.file_name()?, ())),
            ["previous_pass"] => {
                self.previous_pass = Some(entry.named(entry.texture_or_stage()?, ()))
            }
            ["targets", name, key] => self.set_target(name, key, &entry)?,
            ["passes", name, key] => self.set_pass(name, key, &entry)?,
            ["mesh", ..] => self.geometry.set_mesh(&entry)?,
            ["camera", key] => self.geometry.set_camera(key, &entry)?,
            ["constants" | "vertex_constants", _] => self.constants.extend(entry.constants()?),
            ["vertex_inputs", _] => self.vertex_inputs[place] = Some(entry.attribute()?),
            ["inputs", _] if place == FOG_LOCATION => {
                self.fog_factors = Some(entry.corners::<1>()?.map(|[factor]| factor))
            }
            ["inputs", _] => self.inputs[place] = Some(entry.corners()?),
            ["stage", _, "texture"] => self.stage_textures[place] = Some(entry.image()?),
            ["stage", _, key] => self.settings.extend(stage_settings(place, key, &entry)?),
            ["textures", name] => self.textures.push(entry.named(name, entry.image()?)),
            ["parameters", name] => self.parameters.push(entry.named(name, entry.parameter()?)),
            _ => self.set_test_or_blend(&entry)?,
        }
        self.is_dressed |= matches!(path, ["textures", _] | ["stage", _, "texture"]);
        Ok(())
    }

    /// Any key of one of these tables switches its feature on, unless `enabled` says otherwise.
    fn set_test_or_blend(&mut self, entry: &Entry) -> Result<(), Fault> {
        let switch = match entry.path[0] {
            "alpha_test" => Setting::AlphaTest,
            "depth_test" => Setting::DepthTest,
            "blend" => Setting::Blending,
            _ => Setting::Fog,
        };
        let setting = match entry.path {
            [_, "enabled"] => switch(entry.switch()?),
            ["alpha_test", "func"] => Setting::AlphaFunc(entry.keyword()?),
            ["alpha_test", _] => Setting::Numbers(Quantity::AlphaRef, 0, [entry.byte()?.into(); 4]),
            ["depth_test", "func"] => Setting::DepthFunc(entry.keyword()?),
            ["depth_test", "write"] => Setting::DepthWrite(entry.switch()?),
            ["depth_test", _] => {
                self.clear_depth = Some(entry.depth()?);
                self.settings.insert(0, switch(true));
                return Ok(());
            }
            ["blend", "src"] => Setting::SrcBlend(entry.keyword()?),
            ["blend", "dest"] => match entry.keyword()? {
                Factor::BothSrcAlpha | Factor::BothInvSrcAlpha => {
                    return Err(entry.wants("a single factor", "`both-` goes in `src`"));
                }
                factor => Setting::DestBlend(factor),
            },
            ["blend", "op"] => Setting::BlendOp(entry.keyword()?),
            ["blend", _] => Setting::BlendConstant(entry.floats()?),
            _ => Setting::Numbers(
                Quantity::FogColor,
                0,
                entry.floats().or_else(|_| entry.floats().map(|[r, g, b]| [r, g, b, 1.0]))?,
            ),
        };
        self.settings.insert(0, switch(true));
        self.settings.push(setting);
        Ok(())
    }
}

fn stage_settings(n: usize, key: &str, entry: &Entry) -> Result<Vec<Setting>, Fault> {
    let address = |axis| entry.keyword().map(|mode| Setting::Address(n, axis, mode));
    let bump = |first: usize, values: &[f32]| {
        Quantity::BUMP[first..]
            .iter()
            .zip(values)
            .map(|(&quantity, &value)| Setting::Numbers(quantity, n, [value; 4]))
            .collect()
    };
    Ok(match key {
        "filter" => {
            vec![Setting::MinFilter(n, entry.keyword()?), Setting::MagFilter(n, entry.keyword()?)]
        }
        "min_filter" => vec![Setting::MinFilter(n, entry.keyword()?)],
        "mag_filter" => vec![Setting::MagFilter(n, entry.keyword()?)],
        "mip_filter" => vec![Setting::MipFilter(n, entry.keyword()?)],
        "address" => vec![address(0)?, address(1)?, address(2)?],
        "address_u" => vec![address(0)?],
        "address_v" => vec![address(1)?],
        "address_w" => vec![address(2)?],
        "border_color" => vec![Setting::Numbers(Quantity::BorderColor, n, entry.floats()?)],
        "bump_matrix" => bump(0, &entry.floats::<4>()?),
        "bump_luminance" => bump(4, &entry.floats::<2>()?),
        _ => vec![Setting::Projected(n, entry.switch()?)],
    })
}
