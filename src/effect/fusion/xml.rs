//! Reads Fusion's XML as leniently as real files need, into groups of named fields.

use std::collections::HashMap;

use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

/// The text of an element's children and attributes, by their names in lower case.
pub type Fields = HashMap<String, String>;

#[derive(Debug, Default)]
pub struct Document {
    /// The children of `<effect>`.
    pub effect: Fields,
    pub parameters: Vec<Fields>,
    pub samplers: Vec<Fields>,
    /// Why the reading stopped before the end.
    pub fault: Option<String>,
}

/// More groups than this are no Fusion effect.
const MOST_GROUPS: usize = 4096;
const MOST_ATTRIBUTES: usize = 16;

/// `None` if there is no `<effect>`.
pub fn read(text: &str) -> Option<Document> {
    let text = escape_bare_brackets(text);
    let mut reader = Reader::from_str(&text);
    let config = reader.config_mut();
    (config.allow_dangling_amp, config.allow_unmatched_ends) = (true, true);
    (config.check_end_names, config.expand_empty_elements) = (false, true);

    let (mut document, mut is_effect) = (Document::default(), false);
    let (mut group, mut field) = (String::new(), None::<(String, String)>);
    while document.fault.is_none() {
        let event = reader.read_event().unwrap_or_else(|error| {
            document.fault = Some(error.to_string());
            Event::Eof
        });
        // Whatever tag comes next ends a field, so a misspelt end tag does no harm.
        if matches!(event, Event::Start(_) | Event::End(_) | Event::Eof)
            && let Some((name, value)) = field.take()
        {
            document.fields(&group).entry(name).or_insert_with(|| value.trim().to_owned());
        }
        match event {
            Event::Start(tag) => match lower(tag.name().as_ref()) {
                name if name == "effect" => is_effect = true,
                name if name == "parameter" || name == "sampler" => {
                    document.open(&name, attributes(&tag));
                    group = name;
                }
                name => field = Some((name, String::new())),
            },
            Event::End(tag) if lower(tag.name().as_ref()) == group => group.clear(),
            Event::Eof => break,
            other => field.iter_mut().for_each(|(_, value)| value.push_str(&text_of(&other))),
        }
    }
    is_effect.then_some(document)
}

fn text_of(event: &Event) -> String {
    match event {
        Event::Text(text) => text.xml10_content().into_owned(),
        Event::CData(text) => text.xml10_content().into_owned(),
        Event::GeneralRef(name) => match (name.resolve_char_ref(), name.xml10_content()) {
            (Ok(Some(c)), _) => c.to_string(),
            (_, name) => {
                resolve_predefined_entity(&name).map_or(format!("&{name};"), str::to_owned)
            }
        },
        _ => String::new(),
    }
}

fn attributes(tag: &BytesStart) -> Fields {
    let mut all = tag.html_attributes();
    let read = all.with_checks(false).take(MOST_ATTRIBUTES).map_while(Result::ok);
    read.map(|found| (lower(found.key.as_ref()), found.value.into_owned())).collect()
}

fn lower(name: &str) -> String {
    name.to_ascii_lowercase()
}

impl Document {
    fn open(&mut self, group: &str, attributes: Fields) {
        let groups = if group == "sampler" { &mut self.samplers } else { &mut self.parameters };
        groups.push(attributes);
        if groups.len() > MOST_GROUPS {
            self.fault = Some(format!("it has more than {MOST_GROUPS} of `<{group}>`"));
        }
    }

    fn fields(&mut self, group: &str) -> &mut Fields {
        match group {
            "parameter" => self.parameters.last_mut(),
            "sampler" => self.samplers.last_mut(),
            _ => None,
        }
        .unwrap_or(&mut self.effect)
    }
}

/// Authors write `a < b` in descriptions. A `<` opens a tag only if a name follows it, and a `>`
/// comes before the next `<`.
fn escape_bare_brackets(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('<') {
        let verbatim = [("!--", "-->"), ("![CDATA[", "]]>")]
            .into_iter()
            .find(|(open, _)| after.starts_with(open));
        let length = verbatim.map_or(0, |(_, close)| after.find(close).unwrap_or(after.len()));
        let named = after
            .trim_start_matches(['/', '?', '!'])
            .starts_with(|c: char| c.is_ascii_alphabetic());
        let is_tag = verbatim.is_some()
            || named && after.chars().find(|c| matches!(c, '<' | '>')) == Some('>');
        out.extend([before, if is_tag { "<" } else { "&lt;" }, &after[..length]]);
        rest = &after[length..];
    }
    out + rest
}
