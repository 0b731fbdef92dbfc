//! A trace as a table, and as JSON.

use std::fmt::{self, Display, Formatter};

use super::{Entry, Pass, Step, Trace};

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

impl Display for Pass {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let heading =
            ["line", "instruction", "sampled", "wrote", "     r      g      b      a", ""]
                .map(str::to_owned);
        let inputs = self.inputs.iter().map(|input| {
            let mut row = entry_row(input);
            row[1] = "input".to_owned();
            row
        });
        let rows: Vec<Row> = [heading]
            .into_iter()
            .chain(inputs)
            .chain(self.steps.iter().flat_map(Step::rows))
            .collect();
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
        Ok(())
    }
}

impl Display for Trace {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for pass in &self.passes {
            if self.passes.len() > 1 {
                writeln!(f, "pass {}", pass.name)?;
            }
            writeln!(f, "{pass}")?;
        }
        let ([x, y], [red, green, blue, alpha]) = (self.pixel, self.color);
        let packed = u32::from_be_bytes(self.color);
        write!(f, "pixel {x},{y} is {red}, {green}, {blue}, {alpha} (#{packed:08x})")
    }
}

#[cfg(feature = "json")]
impl Trace {
    /// The trace as JSON, with every temporary after every instruction.
    pub fn to_json(&self) -> serde_json::Value {
        use serde_json::{Value, json};

        use crate::draw::json::{float, floats};

        let entry = |(name, channels): &Entry| {
            (name.clone(), json!(channels.map(|channel| channel.map(float))))
        };
        let entries = |entries: &[Entry]| entries.iter().map(entry).collect::<Value>();
        let sample = |(stage, at): &(usize, Vec<f32>)| json!({ "stage": stage, "at": floats(at) });
        let step = |step: &Step| {
            json!({
                "line": step.line,
                "text": step.text,
                "sampled": step.sampled.as_ref().map(sample),
                "wrote": entries(&step.wrote),
                "registers": entries(&step.registers),
                "lost_alphas": step.lost_alphas,
                "remark": step.remark,
            })
        };
        let pass = |pass: &Pass| {
            let steps: Value = pass.steps.iter().map(step).collect();
            json!({ "name": pass.name, "inputs": entries(&pass.inputs), "steps": steps })
        };
        let passes: Value = self.passes.iter().map(pass).collect();
        json!({ "pixel": self.pixel, "color": self.color, "passes": passes })
    }
}
