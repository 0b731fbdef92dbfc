//! Generates well-typed HLSL whose picture any two correct compilers must agree on.
//!
//! Variables hold small multiples of 1/8, and the generator follows how large and how fine each
//! expression can be. So the arithmetic is exact in any order, and comparisons, `floor` and `%` fall
//! the same way everywhere. Functions that round come only at the end, where nothing tests them.

mod expression;
mod statement;
mod types;

use types::{Base, Type};

use super::{Case, Tape, list};

/// Covers the picture, with each pixel's column and row as its coordinates.
const SCENE: &str = "size = [16, 16]
clear = [0.2, 0.4, 0.6, 0.8]
[mesh]
indices = [0, 1, 2]
position = [[-1.5, 1.5, 0.5], [4.5, 1.5, 0.5], [-1.5, -4.5, 0.5]]
texcoord0 = [[-4, -4], [44, -4], [-4, 44]]
";

const END: &str = "float4 vs(float4 position : POSITION, inout float2 uv : TEXCOORD0) : POSITION { return position; }
technique t { pass { VertexShader = compile vs_3_0 vs(); PixelShader = compile ps_3_0 ps(); } }
";

/// Smooth for any `x` and `y` of the type float3, and about as large as 1.
const SMOOTH: [&str; 20] = [
    "sin(x) * cos(y)",
    "sqrt(x * x + 1) / (4 + abs(x))",
    "rsqrt(abs(x) + 1)",
    "exp(-abs(x))",
    "exp2(-abs(y)) * log2(abs(x) + 1) / 4",
    "log(abs(x) + 0.5) / 3 + log10(abs(y) + 1)",
    "pow(abs(x) / 9 + 0.1, abs(y) / 4 + 0.5)",
    "normalize(x + 0.03)",
    "length(x) / 12 - distance(x, y) / 20",
    "atan2(x + 0.03, y + 0.03) / 3",
    "atan(x) * tan(y / 9) / 2",
    "asin(x / 9) + acos(y / 9) / 2",
    "tanh(x / 2)",
    "sinh(x / 8) - cosh(y / 8) / 2",
    "smoothstep(-4, 5, x)",
    "reflect(x / 8, normalize(y + 0.03))",
    "refract(normalize(x + 0.03), normalize(y + 0.03), 0.7)",
    "x / (abs(y) + 5)",
    "lit(x.x / 8, x.y / 8, abs(y.z) + 1).wyz",
    "radians(x * 7) + degrees(y) / 900",
];

#[derive(Clone)]
struct Variable {
    /// A name, or a member of one.
    name: String,
    ty: Type,
    /// An array has four elements.
    is_array: bool,
    is_writable: bool,
}

#[derive(Clone)]
struct Function {
    name: String,
    result: Type,
    /// Each with `in`, `out` or `inout`.
    parameters: Vec<(&'static str, Type)>,
}

struct Generator<'a> {
    tape: Tape<'a>,
    text: String,
    variables: Vec<Variable>,
    functions: Vec<Function>,
    names: usize,
    /// What the current function returns, unless it is the shader.
    result: Option<Type>,
    loops: usize,
}

pub fn case(tape: Tape) -> Case {
    let mut generator = Generator {
        tape,
        text: String::new(),
        variables: Vec::new(),
        functions: Vec::new(),
        names: 0,
        result: None,
        loops: 0,
    };
    generator.line("int turns = 3;");
    for _ in 0..generator.tape.below(4) {
        generator.global();
    }
    for _ in 0..generator.tape.below(3) {
        generator.function();
    }
    generator.shader();
    Case { effect: generator.text + END, scene: SCENE.to_owned() }
}

impl Generator<'_> {
    fn line(&mut self, line: &str) {
        self.text += line;
        self.text.push('\n');
    }

    fn new_name(&mut self, letter: &str) -> String {
        self.names += 1;
        format!("{letter}{}", self.names)
    }

    fn declare(&mut self, name: &str, ty: Type, is_array: bool, is_writable: bool) {
        self.variables.push(Variable { name: name.to_owned(), ty, is_array, is_writable });
    }

    fn global(&mut self) {
        let (name, ty, is_array) =
            (self.new_name("g"), Type::any(&mut self.tape), self.tape.once_in(4));
        let storage = self.tape.one_of(&["", "", "static ", "static const ", "uniform "]);
        let count = ty.count() * if is_array { 4 } else { 1 };
        let values = list(count, |_| ty.base.literal(&mut self.tape));
        self.line(&format!(
            "{storage}{ty} {name}{} = {{ {values} }};",
            if is_array { "[4]" } else { "" }
        ));
        self.declare(&name, ty, is_array, storage == "static ");
    }

    fn function(&mut self) {
        let (name, result, outer) =
            (self.new_name("f"), Type::any(&mut self.tape), self.variables.len());
        let parameter = |_| (self.tape.word("in in in out inout"), Type::any(&mut self.tape));
        let parameters: Vec<_> = (0..2).map(parameter).collect();
        let declared = list(parameters.len(), |index| {
            format!("{} {} p{index}", parameters[index].0, parameters[index].1)
        });
        self.line(&format!("{result} {name}({declared}) {{"));
        for (index, &(direction, ty)) in parameters.iter().enumerate() {
            if direction == "out" {
                let value = self.storable(ty, 1);
                self.line(&format!("p{index} = {value};"));
            }
            self.declare(&format!("p{index}"), ty, false, true);
        }
        self.result = Some(result);
        self.statements(2, 1);
        let value = self.storable(result, 2);
        self.line(&format!("return {value};\n}}"));
        self.result = None;
        self.variables.truncate(outer);
        self.functions.push(Function { name, result, parameters });
    }

    fn shader(&mut self) {
        self.line("float4 ps(float2 uv : TEXCOORD0) : COLOR {");
        self.line("float2 cell = floor(uv + 0.5);");
        self.line(
            "float4 a = float4(cell, cell.x + cell.y, cell.x - cell.y) / 4 - float4(2, 1.5, 4, 0);",
        );
        self.line("int2 b = cell % 4 - 1;");
        self.declare("a", Type::vector(Base::Float, 4), false, true);
        self.declare("b", Type::vector(Base::Int, 2), false, true);
        self.statements(5, 2);

        // Each number of each variable moves the colour by a share that shows.
        self.line("float4 sum = 0;");
        for Variable { name, ty, is_array, .. } in self.variables.clone() {
            let elements = if is_array { &["[0]", "[1]", "[2]", "[3]"][..] } else { &[""] };
            let rows = if ty.rows == 0 { &[""] } else { &["[0]", "[1]", "[2]", "[3]"][..ty.rows] };
            for part in elements
                .iter()
                .flat_map(|element| rows.iter().map(move |row| [*element, row].concat()))
            {
                let (channels, weight) = (&"xyzw"[..ty.columns], 2 * self.tape.below(8) + 5);
                self.line(&format!(
                    "sum.{channels} += {name}{part} * ({weight} / 16.0); sum = sum.yzwx;"
                ));
            }
        }
        let [x, y] = [(); 2].map(|()| self.storable(Type::vector(Base::Float, 3), 1));
        let smooth = self.tape.one_of(&SMOOTH);
        self.line(&format!("float3 x = {x}, y = {y};\nfloat3 rounded = {smooth};"));
        self.line("return 0.25 + 0.5 * frac(sum) + 0.25 * rounded.xyzx;\n}");
    }
}
