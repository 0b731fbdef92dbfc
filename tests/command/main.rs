//! The command, run as a user runs it.

mod adapters;
mod drawing;
mod folders;
mod passes;
#[path = "../support/mod.rs"]
mod support;
mod translating;
#[cfg(target_os = "linux")]
mod window;
mod writing;

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

const VALID: &str = "ps.1.4\ntexld r0, t0\nmul r0, r0, c0\n";
const WARNS: &str = "ps.1.4\ntexld r0, t0\nphase\nmul r0, r0, c0\n";
const FAULTY: &str = "ps.1.4\nmull r0, v0, v0\n";

const VERTEX: &str = "vs.1.1\ndcl_position v0\nm4x4 oPos, v0, c0\nmov oT0, v0\n";
/// Its colour is `tint`, with the time in blue.
const HLSL: &str = "float4x4 wvp : WorldViewProjection;
    float seconds : Time;
    float4 tint = { 1, 0, 0, 1 };
    float4 place(float4 at : POSITION) : POSITION { return mul(at, wvp); }
    float4 paint() : COLOR { return tint + float4(0, 0, seconds, 0); }
    technique T { pass P {
        VertexShader = compile vs_2_0 place();
        PixelShader = compile ps_2_0 paint();
    } }";
/// Nothing sets `stride`.
const ENDLESS: &str = "float stride;
    float4 main(float2 uv : TEXCOORD0) : COLOR {
        float x = uv.x;
        while (x < 2) x += stride;
        return x;
    }";

/// An empty folder to work in.
struct Desk(tempfile::TempDir);

#[derive(Debug)]
struct Ran {
    status: i32,
    out: String,
    errors: String,
}

impl Desk {
    fn with(files: &[(&str, &str)]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| desk.write(name, text));
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The pixel in the middle of a picture.
    fn middle(&self, name: &str) -> [u8; 4] {
        let picture = image::open(self.path(name)).unwrap().into_rgba8();
        picture.get_pixel(picture.width() / 2, picture.height() / 2).0
    }

    /// Every file below a folder.
    fn list(&self, folder: &str) -> Vec<String> {
        let folder = self.path(folder);
        let found = walkdir::WalkDir::new(&folder).into_iter().map(Result::unwrap);
        let name = |file: walkdir::DirEntry| {
            file.path().strip_prefix(&folder).unwrap().to_str().unwrap().replace('\\', "/")
        };
        let mut names: Vec<_> =
            found.filter(|entry| entry.file_type().is_file()).map(name).collect();
        names.sort();
        names
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rephase"));
        command.args(arguments.split(' ')).current_dir(self.0.path()).env_remove("CLICOLOR_FORCE");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str) -> Ran {
        finish(&mut self.command(arguments), "")
    }

    #[track_caller]
    fn expect(&self, status: i32, arguments: &str) -> Ran {
        let ran = self.run(arguments);
        assert_eq!(ran.status, status, "{arguments}: {ran:#?}");
        ran
    }
}

fn finish(command: &mut Command, input: &str) -> Ran {
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Ran { status: output.status.code().unwrap(), out, errors }
}

#[test]
fn every_subcommand_has_an_example() {
    let desk = Desk::with(&[]);
    for name in
        ["translate", "check", "info", "run", "trace", "view", "export", "adapters", "completions"]
    {
        let help = desk.expect(0, &format!("{name} --help")).out;
        assert!(
            help.split_once("Example")
                .is_some_and(|(_, rest)| rest.contains(&format!("rephase {name}"))),
            "{help}"
        );
    }
    assert!(desk.expect(0, "completions bash").out.contains("--phase-alpha"));
}

#[test]
fn wrong_usage_is_status_2() {
    let desk = Desk::with(&[("a.psh", VALID), ("b.psh", VALID)]);
    for arguments in [
        "translate",
        "translate a.psh b.psh",
        "translate a.psh --to dxil",
        "translate a.psh --entry-point fn",
        "translate a.psh --stage 16=2d",
        "translate a.psh -o x --reflect x",
        "check a.psh -D 1=2",
        "run a.psh --size big",
        "run a.psh --set c0",
        "run a.psh -o a.jpg",
        "trace a.psh",
        "trace a.psh --pixel 0,0 --vertex 0",
        "run a.psh --time nan",
        "run .",
        "run . -o a.png",
    ] {
        assert_eq!(desk.expect(2, arguments).out, "");
    }
    assert_eq!(desk.list(""), ["a.psh", "b.psh"]);
}
