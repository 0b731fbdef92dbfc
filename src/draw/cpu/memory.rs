//! A frame's targets and depth buffers, and the commands that work on them.

use std::mem::take;

use rayon::prelude::*;

use super::mesh::Pass;
use super::quad::Machine;
use super::run::{COLUMNS, Channel, ZERO};
use super::target::{Role, Tiles, write_rows};
use crate::draw::frame::{Command, Draw, Frame, Geometry, Sampled, Target, TargetFormat};
use crate::ir::state::TextureKind;
use crate::scene::texture::{Format, Level, Texture};
use crate::text::diagnostic::Error;

pub struct Memory<'a> {
    pub frame: &'a Frame,
    /// For each target, the texture that it was when a pass last sampled it, unless it has changed.
    pub textures: Vec<Option<Texture>>,
    colors: Vec<Vec<Channel>>,
    depths: Vec<Vec<Channel>>,
    stencils: Vec<Vec<Channel>>,
    /// How many rows of tiles each has at most.
    most_rows: usize,
}

impl<'a> Memory<'a> {
    pub fn new(frame: &'a Frame) -> Self {
        Self::with_rows(frame, usize::MAX)
    }

    /// With only so many rows of tiles. That is enough where no pass samples a target.
    pub fn with_rows(frame: &'a Frame, most_rows: usize) -> Self {
        let [colors, depths, stencils] =
            [frame.targets.len(), frame.depths.len(), frame.depths.len()]
                .map(|count| vec![Vec::new(); count]);
        Self { frame, textures: vec![None; colors.len()], colors, depths, stencils, most_rows }
    }

    /// The width and the height of what a pass draws to.
    pub fn size_of(&self, draw: &Draw) -> [usize; 2] {
        let target = draw.colors.iter().flatten().next();
        target
            .map_or(self.frame.size, |&target| self.frame.targets[target].size)
            .map(|side| side as usize)
    }

    fn tile_count(&self, size: [u32; 2]) -> usize {
        (size[0] as usize).div_ceil(COLUMNS) * (size[1] as usize).div_ceil(2).min(self.most_rows)
    }

    pub fn obey(&mut self, command: &Command) -> Result<(), Error> {
        let frame = self.frame;
        match *command {
            Command::Clear { target, color } => {
                let Target { size, format, .. } = frame.targets[target];
                let count = self.tile_count(size);
                clear(&mut self.colors[target], &Role::Color(0, format).cleared(color), count);
                self.textures[target] = None;
            }
            Command::ClearDepth { depth, value } => {
                let count = self.tile_count(frame.depths[depth]);
                clear(&mut self.depths[depth], &Role::Depth.cleared([value; 4]), count);
                if frame.needs_stencil() {
                    clear(&mut self.stencils[depth], &[ZERO], count);
                }
            }
            Command::Copy { from, to } => {
                (self.colors[to], self.textures[to]) = (self.colors[from].clone(), None);
            }
            Command::Draw(index) => {
                let draw = &frame.draws[index];
                return self.attached(draw, |memory, tiles| memory.draw(draw, tiles));
            }
        }
        Ok(())
    }

    /// Lends out the buffers that a pass uses, and has the targets ready that it samples.
    pub fn attached<T>(&mut self, draw: &Draw, work: impl FnOnce(&Self, &mut Tiles) -> T) -> T {
        for sampled in draw.textures.iter().flatten() {
            if let Sampled::Target(target) = *sampled
                && self.textures[target].is_none()
            {
                self.textures[target] = Some(self.texture(target));
            }
        }
        let (targets, state) = (&self.frame.targets, &draw.step.state);
        let colors = draw.colors.iter().enumerate();
        let places: Vec<_> = colors
            .filter_map(|(output, &target)| {
                Some((Role::Color(output, targets[target?].format), target?))
            })
            .chain(draw.depth.filter(|_| state.depth_test).map(|depth| (Role::Depth, depth)))
            .chain(draw.depth.filter(|_| state.stencil_test).map(|depth| (Role::Stencil, depth)))
            .collect();
        let buffers = places.iter().map(|&(role, index)| (role, take(self.buffer(role, index))));
        let mut tiles = Tiles { buffers: buffers.collect() };
        let result = work(self, &mut tiles);
        for ((role, index), (_, planes)) in places.into_iter().zip(tiles.buffers) {
            *self.buffer(role, index) = planes;
        }
        draw.colors.iter().flatten().for_each(|&target| self.textures[target] = None);
        result
    }

    fn buffer(&mut self, role: Role, index: usize) -> &mut Vec<Channel> {
        match role {
            Role::Color(..) => &mut self.colors[index],
            Role::Depth => &mut self.depths[index],
            Role::Stencil => &mut self.stencils[index],
        }
    }

    pub fn draw(&self, draw: &Draw, tiles: &mut Tiles) -> Result<(), Error> {
        match &draw.geometry {
            Geometry::Mesh(shaded) => Pass::new(self, draw, shaded).draw(tiles)?,
            Geometry::Quad(quad) => {
                let rows = tiles.split(self.size_of(draw)[0].div_ceil(COLUMNS));
                rows.into_par_iter().enumerate().with_min_len(8).for_each_init(
                    || Machine::new(self, draw, quad),
                    |machine, (row, mut tiles)| machine.draw_row((draw, quad), &mut tiles, row),
                );
            }
        }
        Ok(())
    }

    /// A target's texels, row by row.
    pub fn bytes(&self, target: usize) -> Vec<u8> {
        let Target { size, format, .. } = self.frame.targets[target];
        let ([width, height], count) =
            (size.map(|side| side as usize), Role::Color(0, format).planes());
        let mut bytes = vec![0; 4 * count * width * height.min(self.most_rows.saturating_mul(2))];
        let tiles = self.colors[target].par_chunks(count * width.div_ceil(COLUMNS));
        let rows = bytes.par_chunks_mut(2 * 4 * count * width).zip(tiles);
        rows.for_each(|(rows, planes)| write_rows(format, planes, width, rows));
        bytes
    }

    fn texture(&self, target: usize) -> Texture {
        let Target { size: [width, height], format, .. } = self.frame.targets[target];
        Texture {
            kind: TextureKind::D2,
            format: if format == TargetFormat::Unorm8 { Format::Unorm8 } else { Format::Float32 },
            levels: vec![Level { size: [width, height, 1], bytes: self.bytes(target) }],
            remarks: Vec::new(),
        }
    }
}

fn clear(planes: &mut Vec<Channel>, tile: &[Channel], count: usize) {
    let indices = (0..count * tile.len()).into_par_iter().with_min_len(256);
    indices.map(|index| tile[index % tile.len()]).collect_into_vec(planes);
}
