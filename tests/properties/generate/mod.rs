//! Generators of shaders, effects and scenes. Each makes its choices from a tape.

pub mod fixed;
pub mod hlsl;
pub mod ps1;
pub mod raster;
pub mod sampling;
pub mod vs1;

/// Random choices. When they run out, every choice is the first, which is what shrinks.
pub struct Tape<'a>(pub std::slice::Iter<'a, u16>);

/// An effect, and the scene to draw it in.
#[derive(Clone, Debug)]
pub struct Case {
    pub effect: String,
    pub scene: String,
}

impl Tape<'_> {
    pub fn below(&mut self, count: usize) -> usize {
        self.0.next().map_or(0, |&choice| usize::from(choice) % count)
    }

    pub fn one_of<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// One of the words in a text.
    pub fn word<'w>(&mut self, words: &'w str) -> &'w str {
        self.one_of(&words.split_whitespace().collect::<Vec<_>>())
    }

    pub fn once_in(&mut self, count: usize) -> bool {
        self.below(count) + 1 == count
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.below(9973) as f32 / 9972.0
    }

    /// With commas between them.
    pub fn numbers(&mut self, count: usize, low: f32, high: f32) -> String {
        list(count, |_| format!("{:.4}", self.between(low, high)))
    }

    /// As a state takes it.
    pub fn color(&mut self) -> String {
        format!("0x{:04X}{:04X}", self.below(1 << 16), self.below(1 << 16))
    }

    /// Sets each state of a table, or leaves it. A row is a state's name, then its values.
    pub fn states(&mut self, table: &[(&str, &str)], index: &str) -> String {
        let set = |(name, values): &(&str, &str)| match self.below(3) {
            0 => String::new(),
            _ => format!("{name}{index} = {};\n", self.word(values)),
        };
        table.iter().map(set).collect()
    }
}

pub fn list(count: usize, item: impl FnMut(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(", ")
}

/// A built-in shape under a camera. The stages get their textures from the test.
fn scene_with_a_shape(tape: &mut Tape) -> String {
    let shape = tape.word("sphere torus cube plane");
    let (eye, distance) = (tape.numbers(2, -1.5, 1.5), tape.between(-3.5, -2.5));
    format!(
        "size = [48, 40]\nclear = [0.2, 0.4, 0.6, 0.8]\n[mesh]\nshape = \"{shape}\"\n\
         [camera]\neye = [{eye}, {distance}]\nat = [0, 0, 0]\nnear = 0.5\nfar = 10\n"
    )
}
