//! Finds where to declare each local variable.
//!
//! In the IR a variable starts once, with its function; in WGSL it starts anew each time that its
//! declaration runs. So it can be declared inside a loop only by a store that replaces all of it.

use naga::{Function, Handle, LocalVariable, Statement};

use super::names::Name;
use super::steps::Step;

#[derive(Clone, Copy, Default)]
pub struct Variable {
    first: Option<usize>,
    /// The last step that uses it.
    pub last: usize,
    first_write: Option<usize>,
    /// Whether it is written by more than one step.
    pub changes: bool,
    /// The store that is its declaration, if one is.
    pub declaring_store: Option<usize>,
    /// From when it is declared.
    pub name: Option<Name>,
}

#[derive(Default)]
pub struct Variables {
    all: Vec<(Handle<LocalVariable>, Variable)>,
    /// Those that need a declaration of their own, by the step that it comes before.
    declarations: Vec<(usize, Handle<LocalVariable>)>,
}

impl Variables {
    pub fn new(function: &Function) -> Self {
        let all = function.local_variables.iter().map(|(local, _)| (local, Variable::default()));
        Self { all: all.collect(), declarations: Vec::new() }
    }

    pub fn get(&self, local: Handle<LocalVariable>) -> Variable {
        self.all[local.index()].1
    }

    pub fn set_name(&mut self, local: Handle<LocalVariable>, name: Name) {
        self.all[local.index()].1.name = Some(name);
    }

    /// Uses must come from last to first. Gives the nearest later write.
    pub fn read(&mut self, local: Handle<LocalVariable>, at: usize) -> Option<usize> {
        let variable = &mut self.all[local.index()].1;
        variable.first = Some(at);
        variable.last = variable.last.max(at);
        variable.declaring_store = None;
        variable.first_write
    }

    pub fn write(&mut self, local: Handle<LocalVariable>, at: usize, is_whole: bool) {
        let changes = self.read(local, at).is_some();
        let variable = &mut self.all[local.index()].1;
        variable.changes = changes;
        variable.first_write = Some(at);
        variable.declaring_store = is_whole.then_some(at);
    }

    /// Places the declarations, once all the uses are known.
    pub fn settle(&mut self, steps: &mut [Step]) {
        for (local, variable) in &mut self.all {
            let Some(first) = variable.first else { continue };
            let mut outwards = std::iter::successors(Some(first), |&at| steps[at].parent);
            let covering =
                outwards.find(|&at| variable.last < steps[at].block.end).unwrap_or(first);
            if variable.declaring_store == Some(covering) {
                continue;
            }
            variable.declaring_store = None;
            let loops =
                outwards.filter(|&at| matches!(steps[at].statement, Statement::Loop { .. }));
            let home = loops.last().unwrap_or(covering);
            steps[home].is_silent = false;
            self.declarations.push((home, *local));
        }
        crate::text::sort_by_key(&mut self.declarations, |&declaration| declaration);
    }

    /// The variables to declare before the step.
    pub fn declared_before(&self, at: usize) -> Vec<Handle<LocalVariable>> {
        let from = self.declarations.partition_point(|&(home, _)| home < at);
        let here = self.declarations[from..].iter().take_while(|&&(home, _)| home == at);
        here.map(|&(_, local)| local).collect()
    }
}
