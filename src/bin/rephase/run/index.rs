//! The page that shows a folder's pictures, and says why the others are missing.

use std::path::{Path, PathBuf};

use anyhow::Result;
use rephase::{Diagnostic, Severity};

use crate::common::batch::{Batch, Entry, Outcome};
use crate::common::{input, output};

/// How the page starts, which tells it from a file of the user's own.
const MARK: &str = "<!doctype html>\n<meta name=\"generator\" content=\"rephase\">\n";

pub struct Index<'a> {
    root: &'a Path,
    path: PathBuf,
    drawn: Vec<String>,
    failed: Vec<String>,
    skipped: Vec<String>,
}

impl<'a> Index<'a> {
    pub fn new(root: &'a Path, batch: &Batch) -> Result<Self> {
        let path = root.join("index.html");
        if !input::read_up_to(&path, MARK.len() as u64).is_ok_and(|start| start == MARK.as_bytes())
        {
            let inputs: Vec<_> = batch.entries.iter().map(|entry| entry.path.clone()).collect();
            output::refuse_inputs(&path, &inputs)?;
        }
        Ok(Self { root, path, drawn: Vec::new(), failed: Vec::new(), skipped: Vec::new() })
    }

    pub fn add(&mut self, entry: &Entry, outcome: &Outcome, picture: Option<&Path>) {
        let name = entry.subfolder().join(entry.path.file_name().unwrap_or_default());
        let (name, said) = (escape(&name.to_string_lossy()), &outcome.diagnostics);
        let row =
            |why: &Diagnostic| details(&format!("<b>{name}</b>: {}", escape(&why.message)), said);
        match (said.iter().find(|found| found.severity == Severity::Error), picture) {
            (Some(error), _) => self.failed.push(row(error)),
            (None, None) => self.skipped.extend(said.first().map(row)),
            (None, Some(picture)) => {
                let link = link(picture.strip_prefix(self.root).unwrap_or(picture));
                let image = format!(
                    "<a href=\"{link}\"><img src=\"{link}\" alt=\"\" loading=\"lazy\"></a>"
                );
                let remarks = match outcome.worst() {
                    None => String::new(),
                    Some(worst) => details(&format!("{worst}s"), said),
                };
                self.drawn.push(format!(
                    "<figure>{image}<figcaption>{name}{remarks}</figcaption></figure>\n"
                ));
            }
        }
    }

    /// Gives the page's path.
    pub fn write(self, folder: &Path, drawn_by: &str) -> Result<PathBuf> {
        let section = |heading: &str, rows: &[String]| match rows {
            [] => String::new(),
            _ => format!("<h2 id=\"{heading}\">{} {heading}</h2>\n{}", rows.len(), rows.concat()),
        };
        let page = format!(
            "{MARK}<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n<h1>{title}</h1>\n\
             <p>{drawn} drawn by {drawn_by}; <a href=\"#failed\">{failed} failed</a>.</p>\n\
             <main>\n{pictures}</main>\n{failures}{skips}",
            title = escape(&folder.to_string_lossy()),
            style = include_str!("index.css"),
            drawn = self.drawn.len(),
            drawn_by = escape(drawn_by),
            failed = self.failed.len(),
            pictures = self.drawn.concat(),
            failures = section("failed", &self.failed),
            skips = section("skipped", &self.skipped),
        );
        output::replace(&self.path, page.as_bytes())?;
        Ok(self.path)
    }
}

fn details(summary: &str, diagnostics: &[Diagnostic]) -> String {
    let rendered: Vec<_> = diagnostics.iter().map(|found| found.render(false)).collect();
    let text = escape(&rendered.join("\n\n"));
    format!("<details><summary>{summary}</summary><pre>{text}</pre></details>\n")
}

/// For text between tags.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}

/// A relative URL, with nothing in it that a browser or the page's markup would read another way.
fn link(path: &Path) -> String {
    let encode = |&byte: &u8| match byte.is_ascii_alphanumeric() || b"-._".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    let parts = path.iter().map(|part| part.as_encoded_bytes().iter().map(encode).collect());
    parts.collect::<Vec<String>>().join("/")
}
