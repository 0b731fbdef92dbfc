//! Which samplers a shader reads, as what, and on which stages.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::Checker;
use super::survey::{Node, Owner, SamplerName, Survey};
use crate::hlsl::tree::{
    Binding, Compiled, FunctionId, GlobalId, LocalId, Profile, StagedSampler, Type,
};
use crate::ir::layout::{FIRST_VERTEX_STAGE, SAMPLER_STAGES};
use crate::ir::semantic::{Semantic, ShaderKind, Usage};
use crate::ir::state::{Keyword, TextureKind};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft, Span};
use crate::text::sort_by_key;

/// A read of a sampler, or of that element of an array.
type Read = (Option<usize>, TextureKind, Span);

/// The reads that have been followed as far as a global, or as a parameter of their function.
#[derive(Default)]
struct Reads {
    globals: BTreeMap<GlobalId, Vec<Read>>,
    parameters: HashMap<(FunctionId, LocalId), Vec<Read>>,
}

impl Reads {
    fn add(&mut self, name: SamplerName, within: Option<FunctionId>, (element, kind, span): Read) {
        let reads = match (name.owner, within) {
            (Owner::Global(id), _) => self.globals.entry(id).or_default(),
            (Owner::Parameter(id), Some(function)) => {
                self.parameters.entry((function, id)).or_default()
            }
            (Owner::Parameter(_), None) => return,
        };
        let element = name.element.or(element).map(|element| element.min(SAMPLER_STAGES));
        if !reads.iter().any(|read| (read.0, read.1) == (element, kind)) {
            reads.push((element, kind, span));
        }
    }

    /// What the functions that `survey` calls read must be known.
    fn add_all(&mut self, survey: &Survey, within: Option<FunctionId>) {
        for &(name, kind, span) in &survey.fetches {
            self.add(name, within, (None, kind, span));
        }
        for &(name, function, parameter) in &survey.handed {
            self.hand(name, within, (function, parameter));
        }
    }

    fn hand(&mut self, name: SamplerName, within: Option<FunctionId>, to: (FunctionId, LocalId)) {
        for read in self.parameters.get(&to).cloned().unwrap_or_default() {
            self.add(name, within, read);
        }
    }
}

impl Checker<'_> {
    pub(super) fn samplers(
        &self,
        shader: &Compiled,
        reached: &[Node],
        root: &Survey,
    ) -> Result<Vec<StagedSampler>, Draft> {
        let mut reads = Reads::default();
        for &node in reached {
            let within = if let Node::Function(id) = node { Some(id) } else { None };
            reads.add_all(&self.findings_of(node).survey, within);
        }
        reads.add_all(root, None);
        for (index, argument) in shader.arguments.iter().enumerate() {
            if let Some(name) =
                argument.as_ref().and_then(|value| SamplerName::of(value, &self.unit, None))
            {
                reads.hand(name, None, (shader.function, LocalId(index)));
            }
        }
        let elements = reads.globals.iter().map(|(&id, reads)| Ok((id, self.elements(id, reads)?)));
        self.staged(elements.collect::<Result<_, Draft>>()?, shader)
    }

    /// The kind of each element that is read.
    fn elements(
        &self,
        id: GlobalId,
        reads: &[Read],
    ) -> Result<BTreeMap<usize, TextureKind>, Draft> {
        let global = &self.unit[id];
        let count = if let Type::Array(_, count) = global.ty { count as usize } else { 1 };
        let mut kinds = BTreeMap::new();
        for &(element, kind, span) in reads {
            for element in
                element.map_or(0..count.min(SAMPLER_STAGES), |element| element..element + 1)
            {
                let declared =
                    if let Type::Sampler(kind) = global.ty.innermost() { *kind } else { None };
                let other = *kinds.entry(element).or_insert(declared.unwrap_or(kind));
                if other != kind {
                    let name = quoted(&global.name.text);
                    let message = format!(
                        "{name} is read as `{}` here, but it is `{}`",
                        kind.word(),
                        other.word()
                    );
                    return Err(Draft::error(Code::Type, span, message)
                        .help("give each kind of texture its own sampler"));
                }
            }
        }
        Ok(kinds)
    }

    /// The stage that a sampler's `register` names, for this profile.
    fn register(&self, id: GlobalId, profile: Profile) -> Option<usize> {
        let declared = &self.declared[id.0];
        let registers = declared.variable.iter().flat_map(|variable| &variable.registers);
        let fitting = registers
            .filter(|register| register.bank == b's' && profile.name.starts_with(register.profile));
        fitting
            .max_by_key(|register| register.profile.len())
            .map(|register| register.number)
            .or(declared.stage)
    }

    /// Before ps_1_4, stage n could only be read at `TEXCOORDn`.
    fn stage_of_coordinates(&self, id: GlobalId, shader: &Compiled) -> Option<usize> {
        if shader.profile.kind != ShaderKind::Pixel || shader.profile.version >= (1, 4) {
            return None;
        }
        let name = SamplerName { owner: Owner::Global(id), element: None };
        let reads = &self.findings_of(Node::Function(shader.function)).survey.direct_reads;
        let (_, local, path) = reads.iter().find(|read| read.0 == name)?;
        match shader
            .inputs
            .iter()
            .find(|input| input.parameter == Some(*local) && input.path == *path)?
            .binding
        {
            Binding::Semantic(Semantic { usage: Usage::TexCoord, index }) => Some(index.into()),
            _ => None,
        }
    }

    /// A `register` holds its stage even if its sampler is unused. The other samplers take the lowest
    /// free stages: the longest array first, and equals in the order of their declaration.
    fn staged(
        &self,
        mut read: Vec<(GlobalId, BTreeMap<usize, TextureKind>)>,
        shader: &Compiled,
    ) -> Result<Vec<StagedSampler>, Draft> {
        let (profile, mut staged) = (shader.profile, Vec::new());
        let stages = if profile.kind == ShaderKind::Pixel {
            0..FIRST_VERTEX_STAGE
        } else {
            FIRST_VERTEX_STAGE..SAMPLER_STAGES
        };
        let length = |kinds: &BTreeMap<usize, TextureKind>| {
            kinds.last_key_value().map_or(1, |(last, _)| last + 1)
        };
        sort_by_key(&mut read, |(id, kinds)| {
            let is_free = [self.register(*id, profile), self.stage_of_coordinates(*id, shader)]
                .map(|stage| stage.is_none());
            (is_free, std::cmp::Reverse(length(kinds)))
        });
        let (mut reserved, mut taken) =
            (self.reserved_stages(profile, read.is_empty()), BTreeSet::new());
        for (id, kinds) in read {
            let (name, length) = (&self.unit[id].name, length(&kinds));
            let free_of = |set: &BTreeSet<usize>| {
                (0..stages.len()).find(|&first| {
                    first + length <= stages.len()
                        && set.range(first..first + length).next().is_none()
                })
            };
            // Two samplers with one register cannot both be built; the later one moves aside.
            let by_coordinates =
                || self.stage_of_coordinates(id, shader).filter(|stage| !reserved.contains(stage));
            let wanted = self.register(id, profile).or_else(by_coordinates).filter(|first| {
                first + length <= stages.len()
                    && kinds.keys().all(|element| !taken.contains(&(first + element)))
            });
            let first = wanted
                .or_else(|| free_of(&reserved))
                .or_else(|| free_of(&taken))
                .ok_or_else(|| {
                    let message = format!(
                        "no stage is left for {}: {} has {}",
                        quoted(&name.text),
                        profile.name,
                        stages.len()
                    );
                    Draft::error(Code::EntryPoint, shader.span, message)
                        .also(name.span, "declared here")
                })?;
            reserved.extend(first..first + length);
            for (element, kind) in kinds {
                taken.insert(first + element);
                let name = match self.unit[id].ty {
                    Type::Array(..) => format!("{}_{element}", name.text),
                    _ => name.text.clone(),
                };
                staged.push(StagedSampler {
                    global: id,
                    element,
                    stage: stages.start + first + element,
                    name,
                    kind,
                });
            }
        }
        sort_by_key(&mut staged, |sampler| sampler.stage);
        Ok(staged)
    }

    fn reserved_stages(&self, profile: Profile, is_idle: bool) -> BTreeSet<usize> {
        let all = self.with_register.iter().filter(|_| !is_idle);
        let held = all.filter_map(|&id| {
            let count =
                if let Type::Array(_, count) = self.unit[id].ty { count as usize } else { 1 };
            let first = self.register(id, profile)?;
            Some(first..first + count.min(SAMPLER_STAGES))
        });
        held.flatten().collect()
    }
}
