//! Random programs whose values are used long after they are computed, past stores, calls and
//! loops.

use naga::{BinaryOperator, Expression};

use super::{machine, parsed, without_temporaries, written};
use crate::ir::notes::Notes;

const PROGRAMS: u64 = 150;
const PLACES: [&str; 5] = ["x", "y", "z", "g", "h"];
const HELPERS: &str = "
    var<private> g: i32;
    var<private> h: i32;
    fn pure(n: i32) -> i32 { return n * 3 + 1; }
    fn peek(n: i32) -> i32 { return n ^ g; }
    fn bump(n: i32) -> i32 { g = g * 5 + n + 1; return g - h; }
    fn swap(p: ptr<function, i32>, n: i32) -> i32 { let told = *p; *p = n + 7; return told; }";

struct Generator {
    state: u64,
    /// The `let`s in scope.
    values: Vec<String>,
    names: usize,
    counters: String,
}

impl Generator {
    fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.state >> 33) as usize % limit
    }

    fn name(&mut self, letter: char) -> String {
        self.names += 1;
        format!("{letter}{}", self.names)
    }

    fn value(&mut self, depth: usize) -> String {
        match self.below(if depth == 0 { 4 } else { 9 }) {
            0 | 1 => PLACES[self.below(PLACES.len())].to_owned(),
            2 | 3 => {
                let back = self.below(self.values.len().min(3));
                self.values[self.values.len() - 1 - back].clone()
            }
            4 => format!("{}({})", ["pure", "peek", "bump"][self.below(3)], self.value(depth - 1)),
            5 => format!("swap(&{}, {})", PLACES[self.below(3)], self.value(depth - 1)),
            _ => {
                let operator = ["+", "-", "*", "^"][self.below(4)];
                format!("({} {operator} {})", self.value(depth - 1), self.value(depth - 1))
            }
        }
    }

    fn condition(&mut self) -> String {
        let less = format!("({} < {})", self.value(1), self.value(1));
        if self.below(3) == 0 { format!("({less} & {})", self.condition()) } else { less }
    }

    fn block(&mut self, depth: usize, in_loop: bool) -> String {
        let (scope, count) = (self.values.len(), 1 + self.below(2 + 2 * depth));
        let statements: Vec<_> = (0..count).map(|_| self.statement(depth, in_loop)).collect();
        self.values.truncate(scope);
        statements.join("\n")
    }

    fn statement(&mut self, depth: usize, in_loop: bool) -> String {
        match self.below(if depth == 0 { 7 } else { 10 }) {
            0..3 => {
                let (name, value) = (self.name('t'), self.value(1));
                self.values.push(name.clone());
                format!("let {name} = {value};")
            }
            6 if in_loop => {
                format!("if {} {{ {}; }}", self.condition(), ["break", "continue"][self.below(2)])
            }
            3..7 => self.assignment() + ";",
            7 | 8 => {
                let condition = self.condition();
                let [accept, reject] = [(); 2].map(|()| self.block(depth - 1, in_loop));
                format!("if {condition} {{ {accept} }} else {{ {reject} }}")
            }
            _ => self.any_loop(depth - 1),
        }
    }

    fn assignment(&mut self) -> String {
        let place = PLACES[self.below(PLACES.len())];
        format!("{place} {} {}", ["=", "=", "+="][self.below(3)], self.value(2))
    }

    fn any_loop(&mut self, depth: usize) -> String {
        let (i, body) = (self.name('k'), self.block(depth, true));
        self.counters += &format!("var {i}: i32;");
        match self.below(3) {
            0 => format!("for ({i} = 0; {i} < 3; {i}++) {{ {body} }}"),
            1 => format!("for (; {i} < 4; {}) {{ {i}++; {body} }}", self.assignment()),
            _ => {
                let (last, test) = (self.assignment(), self.name('t'));
                let end = format!("let {test} = {i}; {i}++; {last}; break if {test} >= 2;");
                format!("loop {{ {body} continuing {{ {end} }} }}")
            }
        }
    }
}

fn program(seed: u64) -> String {
    let values = vec!["a".to_owned(), "b".to_owned()];
    let mut generator = Generator { state: seed, values, names: 0, counters: String::new() };
    let body = generator.block(3, false);
    // A result that reads every variable shows the most, and one that does not lets them move
    // inwards.
    let result =
        if seed.is_multiple_of(4) { generator.value(1) } else { "x + 3 * y + 5 * z".to_owned() };
    format!(
        "{HELPERS} fn main(a: i32, b: i32) -> i32 {{ var x: i32; var y = 5; var z: i32; {}
        g = a; h = b; {body} return {result}; }}",
        generator.counters
    )
}

#[test]
fn the_text_does_what_the_ir_does() {
    for source in (0..PROGRAMS).map(program) {
        let mut module = without_temporaries(&source);
        // The parser never makes the IR's own `&&`, which evaluates both sides.
        let functions = module.functions.iter_mut().map(|(_, function)| function);
        for (_, expression) in functions.flat_map(|function| function.expressions.iter_mut()) {
            if let Expression::Binary { op: op @ BinaryOperator::And, .. } = expression {
                *op = BinaryOperator::LogicalAnd;
            }
        }
        let text = written(&module, &Notes::default());
        let reread = parsed(&text);
        for arguments in [[3, -8], [-20, 11], [1, 2]] {
            let [ours, right] = [&reread, &module].map(|it| machine::run(it, arguments.to_vec()));
            assert_eq!(ours, right, "{source}\n{text}");
        }
    }
}
