//! Statements, which leave every variable small and coarse again.

use super::types::{Base, Type};
use super::{Function, Generator, Variable};
use crate::generate::list;

impl Generator<'_> {
    pub fn statements(&mut self, most: usize, depth: usize) {
        for _ in 0..=self.tape.below(most) {
            match self.tape.below(12) {
                0..=2 => self.local(),
                3 => self.aggregate(),
                4 | 5 if depth > 0 => self.branch(depth),
                6 if depth > 0 => self.repeat(depth),
                7 | 8 if !self.functions.is_empty() => self.call(),
                9 => self.leave(),
                _ => self.assign(),
            }
        }
    }

    fn block(&mut self, head: &str, depth: usize, tail: &str) {
        let outer = self.variables.len();
        self.line(head);
        self.statements(3, depth - 1);
        self.assign();
        self.line(tail);
        self.variables.truncate(outer);
    }

    fn local(&mut self) {
        let ty = Type::any(&mut self.tape);
        let value = self.storable(ty, 3);
        self.initialise(ty, &value);
    }

    fn initialise(&mut self, ty: Type, value: &str) -> String {
        let name = self.new_name("v");
        self.line(&format!("{ty} {name} = {value};"));
        self.declare(&name, ty, false, true);
        name
    }

    /// An array or a struct, from a list or a cast.
    fn aggregate(&mut self) {
        let (name, is_array) = (self.new_name("v"), self.tape.once_in(2));
        let [first, second] =
            [(); 2].map(|()| Type::vector(Base::any(&mut self.tape), 1 + self.tape.below(4)));
        let types = if is_array { vec![first; 4] } else { vec![first, second] };
        let values = list(types.len(), |index| {
            format!("({}){}", types[index], self.storable(types[index], 1))
        });
        if is_array {
            self.line(&format!("{first} {name}[4] = {{ {values} }};"));
            return self.declare(&name, first, true, true);
        }
        self.text.insert_str(0, &format!("struct S{name} {{ {first} m; {second} n; }};\n"));
        let value =
            if self.tape.once_in(3) { format!("(S{name})1.5") } else { format!("{{ {values} }}") };
        self.line(&format!("S{name} {name} = {value};"));
        self.declare(&format!("{name}.m"), first, false, true);
        self.declare(&format!("{name}.n"), second, false, true);
    }

    fn assign(&mut self) {
        let writable: Vec<_> =
            self.variables.iter().filter(|found| found.is_writable).cloned().collect();
        let Variable { mut name, mut ty, is_array, .. } = self.tape.one_of(&writable);
        if is_array {
            name += &format!("[{}]", self.tape.below(4));
        }
        if ty.rows > 0 && self.tape.once_in(2) {
            name += &format!("[{}]", self.tape.below(ty.rows));
            ty.rows = 0;
        }
        if ty.rows == 0 && ty.columns > 1 && self.tape.once_in(2) {
            let mut letters = "xyzw"[..ty.columns].to_owned();
            ty.columns = 1 + self.tape.below(ty.columns);
            name.push('.');
            (0..ty.columns).for_each(|_| name.push(letters.remove(self.tape.below(letters.len()))));
        }
        let value = self.storable(ty, 2);
        let line = match self.tape.word(if ty.base == Base::Bool { "=" } else { "= = += -= *= ++" })
        {
            "=" => format!("{name} = {value};"),
            "++" => format!("{name}++; {name} %= 8;"),
            "*=" => format!("{name} *= {value}; {name} = floor({name}) % 8;"),
            operator => format!("{name} {operator} {value}; {name} %= 8;"),
        };
        self.line(&line);
    }

    fn branch(&mut self, depth: usize) {
        let head = format!(
            "{}if ({}) {{",
            self.tape.one_of(&["", "", "[branch] ", "[flatten] "]),
            self.condition()
        );
        self.block(&head, depth, "}");
        if self.tape.once_in(3) {
            let head = format!("else if ({}) {{", self.condition());
            self.block(&head, depth, "}");
        }
        if self.tape.once_in(2) {
            self.block("else {", depth, "}");
        }
    }

    fn repeat(&mut self, depth: usize) {
        let counter = self.new_name("i");
        let bound = if self.tape.once_in(2) {
            self.index()
        } else {
            self.tape.word("turns 2 4").to_owned()
        };
        self.line(&format!("int {counter}_end = {bound};"));
        let (head, tail) = match self.tape.word("for for while do") {
            "for" => (
                format!("for (int {counter} = 0; {counter} < {counter}_end; {counter}++) {{"),
                "}".to_owned(),
            ),
            "while" => (
                format!("int {counter} = 0; while ({counter} < {counter}_end) {{ {counter}++;"),
                "}".to_owned(),
            ),
            _ => (
                format!("int {counter} = 0; do {{"),
                format!("}} while (++{counter} < {counter}_end);"),
            ),
        };
        self.declare(&counter, Type::vector(Base::Int, 1), false, false);
        self.loops += 1;
        self.block(&head, depth, &tail);
        self.loops -= 1;
    }

    fn call(&mut self) {
        let Function { name, result, parameters } = self.tape.one_of(&self.functions);
        let argument = |(direction, ty): (&str, Type)| {
            let value = self.storable(ty, 1);
            let own = ty.of(Base::any(&mut self.tape));
            if direction == "in" { value } else { self.initialise(own, &value) }
        };
        let arguments: Vec<_> = parameters.into_iter().map(argument).collect();
        self.initialise(result, &format!("{name}({})", arguments.join(", ")));
    }

    /// Some pixels leave the loop, the function or the picture.
    fn leave(&mut self) {
        let condition = self.condition();
        let way = match self.result {
            _ if self.loops > 0 && !self.tape.once_in(3) => {
                self.tape.word("break continue").to_owned()
            }
            Some(result) => format!("return {}", self.storable(result, 1)),
            None => self
                .tape
                .one_of(&[
                    "if (cell.x > 12) discard",
                    "clip(12 - cell.y)",
                    "if (cell.x < 3) return a / 8",
                ])
                .to_owned(),
        };
        self.line(&format!("if ({condition}) {{ {way}; }}"));
    }
}
