//! What an input or an output stands for. Meshes and the two stages are matched by this.

use std::fmt;

/// Which of a pass's two shaders.
#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
#[non_exhaustive]
pub enum ShaderKind {
    /// The one that runs for each vertex.
    Vertex,
    /// The one that runs for each pixel.
    Pixel,
}

/// In the order of Direct3D's numbers.
#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub enum Usage {
    Position,
    BlendWeight,
    BlendIndices,
    Normal,
    PointSize,
    TexCoord,
    Tangent,
    Binormal,
    TessFactor,
    PositionT,
    Color,
    Fog,
    Depth,
    Sample,
}

impl Usage {
    /// Each at its number, with its name in `dcl_` lines and scenes.
    pub const ALL: [(Self, &str); 14] = [
        (Self::Position, "position"),
        (Self::BlendWeight, "blendweight"),
        (Self::BlendIndices, "blendindices"),
        (Self::Normal, "normal"),
        (Self::PointSize, "psize"),
        (Self::TexCoord, "texcoord"),
        (Self::Tangent, "tangent"),
        (Self::Binormal, "binormal"),
        (Self::TessFactor, "tessfactor"),
        (Self::PositionT, "positiont"),
        (Self::Color, "color"),
        (Self::Fog, "fog"),
        (Self::Depth, "depth"),
        (Self::Sample, "sample"),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub const fn at(self, index: u8) -> Semantic {
        Semantic { usage: self, index }
    }
}

#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub struct Semantic {
    pub usage: Usage,
    pub index: u8,
}

impl Semantic {
    pub const POSITION: Self = Usage::Position.at(0);
    pub const NORMAL: Self = Usage::Normal.at(0);
    pub const DIFFUSE: Self = Usage::Color.at(0);
    pub const SPECULAR: Self = Usage::Color.at(1);
    pub const FOG: Self = Usage::Fog.at(0);
    pub const DEPTH: Self = Usage::Depth.at(0);

    /// Reads `texcoord3` and its like, in any letter case. No index means 0.
    pub fn named(name: &str) -> Option<Self> {
        let word = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let &(usage, _) = Usage::ALL.iter().find(|(_, known)| known.eq_ignore_ascii_case(word))?;
        match &name[word.len()..] {
            "" => Some(usage.at(0)),
            digits => digits.parse().ok().map(|index| usage.at(index)),
        }
    }
}

/// As a scene spells it: `normal`, `color0`, `texcoord3`.
impl fmt::Display for Semantic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.usage.name())?;
        if self.index > 0 || matches!(self.usage, Usage::Color | Usage::TexCoord) {
            write!(f, "{}", self.index)?;
        }
        Ok(())
    }
}
