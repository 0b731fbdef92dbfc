//! Prints a compiled effect as an effect file whose shaders are assembly.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter, Write};

use super::expression;
use super::file::{File, State, StateValue, Value, Variable};
use crate::effect::states::{self, Index, Sets};
use crate::hlsl::tree::{Object, Type};
use crate::text::diagnostic::words::{is_unprintable, printable};

const INDENT: &str = "    ";

struct Listing<'a> {
    file: &'a File,
    /// What to call each shader that has been printed.
    shaders: HashMap<usize, String>,
}

impl Display for File {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut listing = Listing { file: self, shaders: HashMap::new() };
        for variable in &self.variables {
            writeln!(f, "{};", listing.variable(variable))?;
        }
        for technique in &self.techniques {
            let mut passes = String::new();
            for pass in &technique.passes {
                // One that several passes have is printed once, so each gets a variable.
                pass.states.iter().try_for_each(|state| listing.declare_shader(state, f))?;
                let (head, states) =
                    (listing.annotations(&pass.annotations), listing.states(&pass.states, false));
                writeln!(passes, "pass {}{head} {}", pass.name, block(&states))?;
            }
            let annotations = listing.annotations(&technique.annotations);
            writeln!(f, "\ntechnique {}{annotations} {}", technique.name, block(&passes))?;
        }
        Ok(())
    }
}

fn block(lines: &str) -> String {
    let lines = lines.lines().map(|line| format!("{INDENT}{line}").trim_end().to_owned() + "\n");
    format!("{{\n{}}}", lines.collect::<String>())
}

fn list(items: Vec<String>, is_single: bool) -> String {
    if is_single { items.concat() } else { format!("{{ {} }}", items.join(", ")) }
}

fn numbers(numbers: &[f64], is_single: bool) -> String {
    let number =
        |number: &f64| if number.abs() < 1e15 { number.to_string() } else { format!("{number:e}") };
    list(numbers.iter().map(number).collect(), is_single)
}

/// `float4 name[2]`
fn declaration(ty: &Type, name: &str) -> String {
    match ty {
        Type::Array(element, count) => format!("{}[{count}]", declaration(element, name)),
        Type::Struct(definition) => {
            let members = definition.members.iter();
            let members = members.map(|member| declaration(&member.ty, &member.name.text) + "; ");
            format!("struct {{ {}}} {name}", members.collect::<String>())
        }
        _ => format!("{ty} {name}"),
    }
}

fn string(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        '"' | '\\' => format!("\\{c}"),
        '\n' => "\\n".to_owned(),
        _ if is_unprintable(c) => " ".to_owned(),
        _ => c.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

/// A path such as `lights[1].color`, with nothing else in it.
fn path(text: &str) -> String {
    text.replace(|c: char| !c.is_ascii_alphanumeric() && !"[].".contains(c), "_")
}

impl Listing<'_> {
    fn variable(&mut self, variable: &Variable) -> String {
        let Variable { name, semantic, ty, value, annotations } = variable;
        let semantic = if semantic.is_empty() { String::new() } else { format!(" : {semantic}") };
        let head = declaration(ty, name) + &semantic + &self.annotations(annotations);
        match (value, ty.innermost()) {
            (Value::Numbers(all), _)
                if all.iter().all(|&number| number == 0.0) && all.len() > 4 =>
            {
                head
            }
            (Value::Samplers(all), _) if all.iter().all(Vec::is_empty) => head,
            (_, Type::Object(Object::Texture(_))) => head,
            _ => format!("{head} = {}", self.value(value, ty, name)),
        }
    }

    fn annotations(&mut self, annotations: &[Variable]) -> String {
        let each = |Variable { name, ty, value, .. }: &Variable| {
            format!("{} = {}; ", declaration(ty, name), self.value(value, ty, name))
        };
        let all: String = annotations.iter().map(each).collect();
        if all.is_empty() { all } else { format!(" < {all}>") }
    }

    /// `name` is that of its variable.
    fn value(&mut self, value: &Value, ty: &Type, name: &str) -> String {
        let is_single = !matches!(ty, Type::Array(..) | Type::Struct(_)) && ty.len() <= 1;
        match value {
            Value::Numbers(all) => numbers(all, is_single),
            Value::Samplers(all) => {
                let sampler = |states: &Vec<_>| {
                    format!("sampler_state {}", block(&self.states(states, true)))
                };
                list(all.iter().map(sampler).collect(), is_single)
            }
            Value::Objects(all) => {
                let object = |(element, &object)| match self.file.shader_in(object) {
                    _ if *ty.innermost() == Type::Object(Object::String) => {
                        string(self.file.text_in(object))
                    }
                    Some(shader) if is_single => self.shader(shader, name.to_owned()),
                    Some(shader) => self.shader(shader, format!("{name}[{element}]")),
                    None => "NULL".to_owned(),
                };
                list(all.iter().enumerate().map(object).collect(), is_single)
            }
        }
    }

    fn declare_shader(&mut self, state: &State, out: &mut impl Write) -> fmt::Result {
        match state.value {
            StateValue::Shader(index) if !self.shaders.contains_key(&index) => {
                let name = format!("{}_{}", state.name.to_lowercase(), self.shaders.len());
                writeln!(out, "\n{} {name} = {};", state.ty, self.shader(index, name.clone()))
            }
            _ => Ok(()),
        }
    }

    /// The first time its code, and from then on `name`.
    fn shader(&mut self, index: usize, name: String) -> String {
        if let Some(known) = self.shaders.get(&index) {
            return format!("({known})");
        }
        self.shaders.insert(index, format!("{name:.200}"));
        match &self.file.shaders[index] {
            Ok(shader) => format!("asm {}", block(&shader.to_full_listing())),
            Err(error) => {
                let why = printable(error.to_string().lines().next().unwrap_or_default());
                format!("asm {}", block(&format!("// {why}")))
            }
        }
    }

    fn states(&mut self, states: &[State], in_sampler: bool) -> String {
        states.iter().map(|state| self.state(state, in_sampler) + "\n").collect()
    }

    fn state(&mut self, state: &State, in_sampler: bool) -> String {
        let (name, row) = (state.name, states::find(state.name));
        let is_plain = |sets| matches!(sets, Sets::Nothing | Sets::Unsupported(_));
        let has_index = row.is_some_and(|row| row.index != Index::None && !is_plain(row.sets));
        let index =
            if has_index && !in_sampler { format!("[{}]", state.index) } else { String::new() };
        let is_object = |sets| matches!(sets, Sets::Shader(_) | Sets::Texture | Sets::Sampler);
        let value = match &state.value {
            StateValue::Constant(Value::Numbers(all)) => match (row, &all[..]) {
                (Some(row), _) if is_object(row.sets) => Some("NULL".to_owned()),
                (Some(row), &[number]) => Some(word(&(row.words)(), number, row.sets)),
                _ => Some(numbers(all, false)),
            },
            StateValue::Constant(value) => Some(self.value(value, &state.ty, "NULL")),
            StateValue::Reference(text) => Some(format!("({})", path(text))),
            StateValue::Expression(code) => {
                expression::hlsl(code, &state.ty).map(|text| format!("({text})"))
            }
            StateValue::Element(array, index) => expression::hlsl(index, &Type::FLOAT)
                .map(|index| format!("({}[{index}])", path(array))),
            &StateValue::Shader(shader) => Some(self.shader(shader, "NULL".to_owned())),
        };
        match value {
            Some(value) => format!("{name}{index} = {value};"),
            None => format!("// {name}{index} has an expression that HLSL cannot say in one line"),
        }
    }
}

/// The word for a state's value, if it has one.
fn word(words: &[(&str, u32)], number: f64, sets: Sets) -> String {
    match words.iter().find(|&&(_, known)| f64::from(known) == number) {
        Some((word, _)) => word.replace('-', "").to_uppercase(),
        None if matches!(sets, Sets::Color(_)) => format!("{:#010x}", number as i64 as u32),
        None => numbers(&[number], true),
    }
}
