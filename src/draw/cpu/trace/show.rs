//! A trace as tables.

use std::fmt::{self, Display, Formatter};

use super::{Entry, Fragment, Pass, Step, Trace, VertexTrace};

type Row = [String; 6];

fn numbers(channels: &[Option<f32>; 4]) -> String {
    channels
        .map(|channel| channel.map_or(format!("{:>6}", "-"), |value| format!("{value:6.3}")))
        .join(" ")
}

fn entry_row((name, channels): &Entry) -> Row {
    [String::new(), String::new(), String::new(), name.clone(), numbers(channels), String::new()]
}

impl Step {
    fn rows(&self) -> Vec<Row> {
        let mut rows: Vec<_> = self.wrote.iter().map(entry_row).collect();
        rows.resize_with(rows.len().max(1), Row::default);
        let [line, text, sampled, .., remark] = &mut rows[0];
        *line = self.line.map(|line| line.to_string()).unwrap_or_default();
        text.clone_from(&self.text);
        *sampled = self
            .sampled
            .as_ref()
            .map(|(stage, at)| format!("stage {stage} at {at:.4?}"))
            .unwrap_or_default();
        let flag = |register| format!("! reads {register}.a, lost at phase");
        let mut remarks: Vec<_> = self.lost_alphas.iter().map(flag).collect();
        if !self.remark.is_empty() {
            remarks.push(self.remark.clone());
        }
        *remark = remarks.join("; ");
        rows
    }
}

fn table(f: &mut Formatter<'_>, inputs: &[Entry], steps: &[Step]) -> fmt::Result {
    let heading = ["line", "instruction", "sampled", "wrote", "     r      g      b      a", ""]
        .map(str::to_owned);
    let inputs = inputs.iter().map(|input| {
        let mut row = entry_row(input);
        row[1] = "input".to_owned();
        row
    });
    let rows: Vec<Row> =
        [heading].into_iter().chain(inputs).chain(steps.iter().flat_map(Step::rows)).collect();
    let [a, b, c, d, e] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0)
    });
    for [line, text, sampled, register, values, remark] in &rows {
        writeln!(
            f,
            "{}",
            format!("{line:>a$}  {text:b$}  {sampled:c$}  {register:d$} {values:e$}  {remark}")
                .trim_end()
        )?;
    }
    writeln!(f)
}

impl Display for Fragment {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { triangle, vertices: [a, b, c], .. } = self;
        let side = if self.is_front { "clockwise" } else { "counter-clockwise" };
        writeln!(f, "triangle {triangle}, of the vertices {a}, {b} and {c}, {side}")?;
        table(f, &self.inputs, &self.steps)
    }
}

impl Display for Pass {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if !self.inputs.is_empty() || !self.steps.is_empty() {
            table(f, &self.inputs, &self.steps)?;
        }
        self.fragments.iter().try_for_each(|fragment| write!(f, "{fragment}"))?;
        if self.remark.is_empty() { Ok(()) } else { writeln!(f, "{}\n", self.remark) }
    }
}

fn passes(f: &mut Formatter<'_>, passes: &[Pass]) -> fmt::Result {
    for pass in passes {
        if passes.len() > 1 {
            writeln!(f, "pass {}", pass.name)?;
        }
        write!(f, "{pass}")?;
    }
    Ok(())
}

impl Display for Trace {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        passes(f, &self.passes)?;
        let ([x, y], [red, green, blue, alpha]) = (self.pixel, self.color);
        let packed = u32::from_be_bytes(self.color);
        write!(f, "pixel {x},{y} is {red}, {green}, {blue}, {alpha} (#{packed:08x})")
    }
}

impl Display for VertexTrace {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        passes(f, &self.passes)?;
        write!(f, "vertex {} {}", self.vertex, whereabouts(self.place))
    }
}

fn whereabouts(place: Option<[f32; 3]>) -> String {
    match place {
        Some([x, y, depth]) => format!("lands on {x:.2},{y:.2} at depth {depth:.4}"),
        None => "lands nowhere: it is behind the eye, or its position is not finite".to_owned(),
    }
}
