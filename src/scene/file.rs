//! Reads a scene file. Each key goes the same way as one from a flag or a program.

use toml::de::{DeTable, DeValue};

use super::entry::BACKSLASH_HELP;
use super::keys::look_up;
use super::{Kind, Scene, Value};
use crate::text::diagnostic::{Code, Diagnostic, Draft, Error, Locate, Span};
use crate::text::limits;
use crate::text::{Source, encoding};

struct Reading<'a> {
    source: &'a Source,
    scene: Scene,
    errors: Vec<Diagnostic>,
}

impl Scene {
    /// Reads a scene file. `name` is its name in diagnostics, and what its textures are relative to.
    ///
    /// # Errors
    /// If it is no TOML, has an unknown key, or has a value that does not fit its key.
    pub fn parse(source: impl AsRef<[u8]>, name: &str) -> Result<Self, Error> {
        let text = encoding::decode(name, source.as_ref()).map_err(|error| match error.code {
            Code::Version => {
                Diagnostic { code: Code::Scene, ..error }.with_help("a scene is a TOML file")
            }
            _ => error,
        })?;
        let source = Source::new(name, text);
        // TOML takes no no-break space. Two plain ones have its length, so offsets hold.
        let plain = source.text().replace('\u{a0}', "  ");
        let table = DeTable::parse(source.text())
            .or_else(|_| DeTable::parse(&plain))
            .map_err(|error| no_toml(&source, &error))?;
        let mut reading = Reading {
            source: &source,
            scene: Self { is_dressed: true, is_from_file: true, ..Self::default() },
            errors: Vec::new(),
        };
        reading.table(table.get_ref(), &mut Vec::new());
        reading.errors.sort_by_key(|error| error.location().map(|at| at.span.start));
        Error::judge(reading.errors, false).map(|_| reading.scene)
    }
}

fn no_toml(source: &Source, error: &toml::de::Error) -> Diagnostic {
    let span = error.span().unwrap_or_default();
    let before = &source.text()[..source.text().floor_char_boundary(span.start)];
    let help = if before.lines().next_back().is_some_and(|line| line.contains('\\')) {
        BACKSLASH_HELP
    } else {
        "docs/scenes.md has an example of every key"
    };
    let message = format!("the scene is no valid TOML: {}", error.message());
    Draft::error(Code::Scene, Span::new(span.start, span.end), message).help(help).finish(source)
}

impl Reading<'_> {
    fn table<'t>(&mut self, table: &'t DeTable, path: &mut Vec<&'t str>) {
        // In the file's order, but `address` goes before `address_u`, which should win.
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(key, _)| {
            (!matches!(key.get_ref().as_ref(), "address" | "filter"), key.span().start)
        });
        for (key, value) in entries {
            if self.errors.len() == limits::DIAGNOSTICS {
                return;
            }
            path.push(key.get_ref());
            let [key_span, value_span] =
                [key.span(), value.span()].map(|span| Span::new(span.start, span.end));
            let outcome = match value.get_ref() {
                DeValue::Table(inner) => look_up(path, true).map(|_| self.table(inner, path)),
                other => self.scene.set_path(
                    path,
                    convert(other),
                    Some(self.source.locate(Span { end: value_span.end, ..key_span })),
                ),
            };
            if let Err(fault) = outcome {
                let span = if fault.in_key { key_span } else { value_span };
                self.errors.push(fault.into_diagnostic().at(Some(self.source.locate(span))));
            }
            path.pop();
        }
    }
}

/// What fits no key at all becomes an empty list, and the key then says what it takes.
fn convert(value: &DeValue) -> Value {
    Value(match value {
        DeValue::String(word) => Kind::Word(word.to_string()),
        DeValue::Boolean(on) => Kind::Switch(*on),
        DeValue::Integer(packed) if packed.radix() == 16 => {
            u32::from_str_radix(packed.as_str(), 16).map_or(Kind::Numbers(Vec::new()), Kind::Packed)
        }
        DeValue::Array(items) if items.iter().all(|item| item.get_ref().is_str()) => Kind::Words(
            items.iter().filter_map(|item| Some(item.get_ref().as_str()?.to_owned())).collect(),
        ),
        DeValue::Array(rows) if rows.iter().any(|row| row.get_ref().is_array()) => {
            let rows = rows.iter().map(|row| numbers(row.get_ref())).collect::<Option<_>>();
            rows.map_or(Kind::Numbers(Vec::new()), Kind::Rows)
        }
        _ => Kind::Numbers(numbers(value).unwrap_or_default()),
    })
}

/// A number, a list of them, or a list of lists of one length.
fn numbers(value: &DeValue) -> Option<Vec<f64>> {
    match value {
        DeValue::Integer(integer) => {
            Some(vec![i64::from_str_radix(integer.as_str(), integer.radix()).ok()? as f64])
        }
        DeValue::Float(float) => Some(vec![float.as_str().parse().ok()?]),
        DeValue::Boolean(on) => Some(vec![u8::from(*on).into()]),
        DeValue::Array(items) => {
            let rows =
                items.iter().map(|item| numbers(item.get_ref())).collect::<Option<Vec<_>>>()?;
            rows.iter().all(|row| row.len() == rows[0].len()).then(|| rows.concat())
        }
        _ => None,
    }
}
