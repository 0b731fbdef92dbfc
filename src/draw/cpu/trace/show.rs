//! A trace as tables.

use std::fmt::{self, Display, Formatter};

use super::{Entry, Fragment, Pass, Step, Trace, VertexTrace};

const COLOR: [&str; 4] = ["r", "g", "b", "a"];
const POSITION: [&str; 4] = ["x", "y", "z", "w"];

/// The line, the instruction, what was sampled, the register, its numbers and the remark.
type Row = [String; 6];

/// The room for a number of ps_1_x, which is seldom beyond 8.
const NARROW: usize = 6;

fn number(value: Option<f32>) -> String {
    match value {
        None => "-".to_owned(),
        Some(value) if value.abs() >= 1e7 => format!("{value:.3e}"),
        Some(value) => format!("{value:.3}"),
    }
}

fn columns(cells: [String; 4], width: usize) -> String {
    cells.map(|cell| format!("{cell:>width$}")).join(" ")
}

fn entry_row((name, channels): &Entry, width: usize) -> Row {
    let numbers = columns(channels.map(number), width);
    [String::new(), String::new(), String::new(), name.clone(), numbers, String::new()]
}

impl Step {
    fn rows(&self, width: usize) -> Vec<Row> {
        let mut rows: Vec<_> = self.wrote.iter().map(|entry| entry_row(entry, width)).collect();
        rows.resize_with(rows.len().max(1), Row::default);
        let [line, text, sampled, .., remark] = &mut rows[0];
        *line = self.line.map(|line| line.to_string()).unwrap_or_default();
        text.clone_from(&self.text);
        if let Some((stage, at)) = &self.sampled {
            *sampled = format!("stage {stage} at {at:.4?}");
        }
        let flag = |register| format!("! reads {register}.a, lost at phase");
        let mut remarks: Vec<_> = self.lost_alphas.iter().map(flag).collect();
        if !self.remark.is_empty() {
            remarks.push(self.remark.clone());
        }
        *remark = remarks.join("; ");
        rows
    }
}

fn table(
    f: &mut Formatter<'_>,
    inputs: &[Entry],
    steps: &[Step],
    letters: [&str; 4],
) -> fmt::Result {
    let entries = inputs.iter().chain(steps.iter().flat_map(|step| &step.wrote));
    let widest = entries.flat_map(|(_, channels)| channels.map(|value| number(value).len())).max();
    let is_ps1 = steps.iter().any(|step| !step.registers.is_empty());
    let width = widest.filter(|_| !is_ps1).map_or(NARROW, |widest| widest.max(NARROW));
    let channels = columns(letters.map(str::to_owned), width);
    let heading = ["line", "instruction", "sampled", "wrote", &channels, ""].map(str::to_owned);
    let inputs = inputs.iter().map(|input| {
        let mut row = entry_row(input, width);
        row[1] = "input".to_owned();
        row
    });
    let rows: Vec<Row> = [heading]
        .into_iter()
        .chain(inputs)
        .chain(steps.iter().flat_map(|step| step.rows(width)))
        .collect();
    let [a, b, c, d, e] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0)
    });
    for [line, text, sampled, register, values, remark] in &rows {
        let row =
            format!("{line:>a$}  {text:b$}  {sampled:c$}  {register:d$} {values:e$}  {remark}");
        writeln!(f, "{}", row.trim_end())?;
    }
    writeln!(f)
}

impl Display for Fragment {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { triangle, vertices: [a, b, c], .. } = self;
        let side = if self.is_front { "clockwise" } else { "counter-clockwise" };
        writeln!(f, "triangle {triangle}, of the vertices {a}, {b} and {c}, {side}")?;
        table(f, &self.inputs, &self.steps, COLOR)
    }
}

fn passes(f: &mut Formatter<'_>, passes: &[Pass], letters: [&str; 4]) -> fmt::Result {
    for pass in passes {
        if passes.len() > 1 {
            writeln!(f, "pass {}", pass.name)?;
        }
        if !pass.inputs.is_empty() || !pass.steps.is_empty() {
            table(f, &pass.inputs, &pass.steps, letters)?;
        }
        pass.fragments.iter().try_for_each(|fragment| write!(f, "{fragment}"))?;
        if !pass.remark.is_empty() {
            writeln!(f, "{}\n", pass.remark)?;
        }
    }
    Ok(())
}

impl Display for Trace {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        passes(f, &self.passes, COLOR)?;
        let ([x, y], [red, green, blue, alpha]) = (self.pixel, self.color);
        let packed = u32::from_be_bytes(self.color);
        write!(f, "pixel {x},{y} is {red}, {green}, {blue}, {alpha} (#{packed:08x})")
    }
}

impl Display for VertexTrace {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        passes(f, &self.passes, POSITION)?;
        write!(f, "vertex {} {}", self.vertex, whereabouts(self.place))
    }
}

fn whereabouts(place: Option<[f32; 3]>) -> String {
    match place {
        Some([x, y, depth]) => format!("lands on {x:.2},{y:.2} at depth {depth:.4}"),
        None => "lands nowhere: it is behind the eye, or its position is not finite".to_owned(),
    }
}
