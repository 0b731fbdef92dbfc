//! Turns the IR's wishes into names that WGSL takes. No name hides another.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::num::NonZeroU32;
use std::sync::LazyLock;

use naga::keywords::wgsl::{BUILTIN_IDENTIFIERS, RESERVED};
use naga::{FastHashMap, FastHashSet, Module};

use super::calls::built_in_name;

/// Before a word that WGSL has taken.
const PREFIX: &str = "my_";

#[derive(Clone, Copy, Eq, PartialEq)]
enum Word {
    Reserved,
    /// A type or an enumerant. Only a member can share its name.
    Predeclared,
    /// Free where the module does not call it.
    Function,
}

static WORDS: LazyLock<FastHashMap<Cow<'static, str>, Word>> = LazyLock::new(|| {
    let mut words = FastHashMap::default();
    let first_function = BUILTIN_IDENTIFIERS.iter().position(|&word| word == "bitcast");
    for (index, &word) in BUILTIN_IDENTIFIERS.iter().enumerate() {
        let is_function = Some(index) >= first_function && !word.ends_with("64");
        words.insert(word.into(), if is_function { Word::Function } else { Word::Predeclared });
        if word.starts_with("vec") || word.starts_with("mat") {
            words.extend(
                ["f", "h", "i", "u"].map(|it| ([word, it].concat().into(), Word::Predeclared)),
            );
        }
    }
    words.extend(RESERVED.iter().map(|&word| (word.into(), Word::Reserved)));
    words
});

/// Whether WGSL gives the word a meaning of its own.
pub fn is_wgsl_word(word: &str) -> bool {
    WORDS.contains_key(word)
}

/// What the members of a struct are called.
pub fn member_names<'a>(
    wishes: impl ExactSizeIterator<Item = impl Into<Cow<'a, str>>>,
) -> Vec<Cow<'a, str>> {
    let mut names = Names::new(None, wishes.len());
    for wish in wishes {
        names.claim(wish);
    }
    names.declared
}

#[derive(Clone, Copy, Debug)]
pub struct Name(NonZeroU32);

/// The names in scope.
pub struct Names<'a> {
    /// `None` for the members of a struct, which can hide nothing.
    module: Option<&'a Module>,
    /// From the outermost scope to the innermost.
    declared: Vec<Cow<'a, str>>,
    /// Each with the last number that was put after it.
    taken: FastHashMap<Cow<'a, str>, u32>,
    called: OnceCell<FastHashSet<&'static str>>,
}

impl<'a> Names<'a> {
    pub fn new(module: Option<&'a Module>, capacity: usize) -> Self {
        Self {
            module,
            declared: Vec::with_capacity(capacity),
            taken: FastHashMap::with_capacity_and_hasher(capacity, Default::default()),
            called: OnceCell::new(),
        }
    }

    pub fn get(&self, name: Name) -> &str {
        &self.declared[name.0.get() as usize - 1]
    }

    /// Declares the name nearest to `wish` that is free.
    pub fn claim(&mut self, wish: impl Into<Cow<'a, str>>) -> Name {
        let mut name = wish.into();
        if !is_identifier(&name) {
            name = to_identifier(&name).into();
        }
        if self.is_withheld(&name) {
            name = [PREFIX, &name].concat().into();
        }
        if let Some(number) = self.taken.insert(name.clone(), 1) {
            name = self.claim_numbered(name, number);
        }
        self.declared.push(name);
        Name(NonZeroU32::MIN.saturating_add(self.declared.len() as u32 - 1))
    }

    fn claim_numbered(&mut self, stem: Cow<'a, str>, mut number: u32) -> Cow<'a, str> {
        let gap = if stem.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { "" };
        loop {
            number += 1;
            let name = Cow::<str>::from(format!("{stem}{gap}{number}"));
            if !self.taken.contains_key(&name) && !is_wgsl_word(&name) {
                self.taken.extend([(stem, number), (name.clone(), 1)]);
                return name;
            }
        }
    }

    fn is_withheld(&self, name: &str) -> bool {
        match (WORDS.get(name), self.module) {
            (Some(Word::Reserved), _) | (Some(Word::Predeclared), Some(_)) => true,
            (Some(Word::Function), Some(module)) => {
                self.called.get_or_init(|| built_ins_called(module)).contains(name)
            }
            _ => false,
        }
    }

    /// A mark for [`Self::close`].
    pub fn open(&self) -> usize {
        self.declared.len()
    }

    /// Frees the names that were claimed since the mark.
    pub fn close(&mut self, mark: usize) {
        for name in self.declared.drain(mark..) {
            self.taken.remove(&name);
        }
    }
}

fn built_ins_called(module: &Module) -> FastHashSet<&'static str> {
    let functions = module.functions.iter().map(|(_, function)| function);
    let functions = functions.chain(module.entry_points.iter().map(|entry| &entry.function));
    let expressions = functions.flat_map(|function| function.expressions.iter());
    expressions.filter_map(|(_, expression)| built_in_name(expression)).collect()
}

fn is_identifier(name: &str) -> bool {
    let starts_well = match name.as_bytes() {
        [b'_', second, ..] => second.is_ascii_alphanumeric(),
        [first, ..] => first.is_ascii_alphabetic(),
        [] => false,
    };
    starts_well && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

fn to_identifier(wish: &str) -> String {
    let words = wish.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("_");
    match name.bytes().next() {
        None => "unnamed".to_owned(),
        Some(b'0'..=b'9') => [PREFIX, &name].concat(),
        Some(_) => name,
    }
}
