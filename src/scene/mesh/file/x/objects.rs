//! The objects of a .x file that make geometry, each with its numbers and what lies within it.

use std::collections::HashMap;

use super::tokens::{CUT_SHORT, Token, Tokens};
use crate::text::diagnostic::words::quoted;

/// Words in a name. Exporters put spaces in them, though they may not.
const NAME_WORDS: usize = 8;

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Template {
    Frame,
    Matrix,
    Mesh,
    Normals,
    Coordinates,
    Colors,
    DeclData,
    FvfData,
    SkinWeights,
}

const TEMPLATES: [(Template, &str); 9] = [
    (Template::Frame, "Frame"),
    (Template::Matrix, "FrameTransformMatrix"),
    (Template::Mesh, "Mesh"),
    (Template::Normals, "MeshNormals"),
    (Template::Coordinates, "MeshTextureCoords"),
    (Template::Colors, "MeshVertexColors"),
    (Template::DeclData, "DeclData"),
    (Template::FvfData, "FVFData"),
    (Template::SkinWeights, "SkinWeights"),
];

pub struct Object {
    pub template: Template,
    numbers: Vec<f64>,
    /// Those that stand in it, and those that it refers to.
    pub children: Vec<usize>,
}

#[derive(Default)]
pub struct Objects {
    pub all: Vec<Object>,
    /// Those at the top that nothing refers to.
    pub roots: Vec<usize>,
}

impl Objects {
    pub fn read(mut tokens: Tokens) -> Result<Self, String> {
        let mut objects = Self::default();
        let (mut open, mut by_name, mut references) = (Vec::new(), HashMap::new(), Vec::new());
        while let Some(token) = tokens.next()? {
            let parent: Option<usize> = open.last().copied();
            if parent.is_some_and(|at| tokens.append_numbers(token, &mut objects.all[at].numbers)) {
                continue;
            }
            match token {
                Token::Close => drop(open.pop()),
                Token::Open => references.push((parent, name(&mut tokens, Token::Close, b"{")?)),
                Token::Word(word) => {
                    let name = name(&mut tokens, Token::Open, word)?;
                    let is_named =
                        |(_, known): &&(_, &str)| known.as_bytes().eq_ignore_ascii_case(word);
                    let Some(&(template, _)) = TEMPLATES.iter().find(is_named) else {
                        skip(&mut tokens)?;
                        continue;
                    };
                    let index = objects.all.len();
                    objects.all.push(Object {
                        template,
                        numbers: Vec::new(),
                        children: Vec::new(),
                    });
                    parent
                        .map_or(&mut objects.roots, |at| &mut objects.all[at].children)
                        .push(index);
                    if !name.is_empty() {
                        by_name.entry(name).or_insert(index);
                    }
                    open.push(index);
                }
                _ => {
                    return Err(format!(
                        "{}, there are numbers outside any object",
                        tokens.place()
                    ));
                }
            }
        }
        if !open.is_empty() {
            return Err(CUT_SHORT.to_owned());
        }
        let mut is_referred_to = vec![false; objects.all.len()];
        for (parent, name) in references {
            if let (Some(parent), Some(&child)) = (parent, by_name.get(&name)) {
                objects.all[parent].children.push(child);
                is_referred_to[child] = true;
            }
        }
        objects.roots.retain(|&root| !is_referred_to[root]);
        Ok(objects)
    }

    pub fn within(&self, object: &Object, template: Template) -> impl Iterator<Item = &Object> {
        let children = object.children.iter().map(|&child| &self.all[child]);
        children.filter(move |child| child.template == template)
    }
}

/// The words between `start` and `end`.
fn name<'a>(tokens: &mut Tokens<'a>, end: Token, start: &[u8]) -> Result<Vec<&'a [u8]>, String> {
    let (mut words, at_start) = (Vec::new(), tokens.clone());
    loop {
        match tokens.next()?.ok_or(CUT_SHORT)? {
            token if token == end => return Ok(words),
            Token::Word(word) if words.len() < NAME_WORDS => words.push(word),
            _ => {
                let (place, word) = (at_start.place(), quoted(&String::from_utf8_lossy(start)));
                return Err(format!(
                    "{place}, {word} is neither a number nor the start of an object"
                ));
            }
        }
    }
}

/// Goes past the brace that closes the open object.
fn skip(tokens: &mut Tokens) -> Result<(), String> {
    let mut depth = 1_usize;
    while depth > 0 {
        match tokens.next()?.ok_or(CUT_SHORT)? {
            Token::Open => depth += 1,
            Token::Close => depth -= 1,
            _ => {}
        }
    }
    Ok(())
}

impl Object {
    pub fn numbers(&self) -> Numbers<'_> {
        Numbers { rest: &self.numbers, name: TEMPLATES[self.template as usize].1 }
    }
}

/// Takes an object's numbers from the front.
pub struct Numbers<'a> {
    pub rest: &'a [f64],
    pub name: &'static str,
}

impl<'a> Numbers<'a> {
    pub fn take(&mut self, count: usize) -> Result<&'a [f64], String> {
        let missing = || format!("a `{}` holds fewer numbers than it claims", self.name);
        self.rest.split_off(..count).ok_or_else(missing)
    }

    pub fn whole(&mut self) -> Result<u32, String> {
        let number = self.take(1)?[0];
        self.as_whole(number)
    }

    pub fn as_whole(&self, number: f64) -> Result<u32, String> {
        let unfit = || format!("a `{}` has {number} where a count or an index belongs", self.name);
        (f64::from(number as u32) == number).then_some(number as u32).ok_or_else(unfit)
    }

    /// A count, and then so many items of `width` numbers.
    pub fn list(&mut self, width: usize) -> Result<&'a [f64], String> {
        let count = self.whole()? as usize;
        self.take(count.saturating_mul(width))
    }
}
