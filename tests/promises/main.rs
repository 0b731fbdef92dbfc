//! What release 0.1.0 promised to keep working. See `README.md`: none of this changes, so it shares
//! nothing with the other tests.
#![cfg(feature = "cli")]

mod command;
mod library;
mod scenes;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

fn here(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/promises").join(path)
}

#[track_caller]
fn rephase(folder: &Path, arguments: &str, status: i32) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rephase"));
    let output = command.args(arguments.split_whitespace()).current_dir(folder).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{arguments}\n{errors}");
    output
}

/// `now` has every key of the recorded answer, with the same value. Only prose and code may differ.
#[track_caller]
fn assert_keeps(answer: &str, now: &Value) {
    let then = std::fs::read(here(&format!("answers/{answer}.json"))).unwrap();
    let mut broken = Vec::new();
    compare(answer, &serde_json::from_slice(&then).unwrap(), now, &mut broken);
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

fn compare(path: &str, then: &Value, now: &Value, broken: &mut Vec<String>) {
    const FREE: [&str; 5] = [".message", ".help", ".remark", ".wgsl", ".vertex_wgsl"];
    let holds = match (then, now) {
        _ if FREE.iter().any(|key| path.ends_with(key)) => {
            std::mem::discriminant(then) == std::mem::discriminant(now)
        }
        (Value::Object(then), Value::Object(now)) => {
            for (key, then) in then {
                match now.get(key) {
                    Some(now) => compare(&format!("{path}.{key}"), then, now, broken),
                    None => broken.push(format!("{path}.{key} is gone")),
                }
            }
            true
        }
        (Value::Array(then), Value::Array(now)) => {
            for (index, (then, now)) in then.iter().zip(now).enumerate() {
                compare(&format!("{path}[{index}]"), then, now, broken);
            }
            then.len() == now.len()
        }
        _ => match then.as_f64().zip(now.as_f64()) {
            Some((then, now)) => (then - now).abs() < 1e-5,
            None => then == now,
        },
    };
    if !holds {
        broken.push(format!("{path} was {then}, and is {now}"));
    }
}
