//! Each operation of a preshader, described once.

struct Row {
    op: Op,
    name: &'static str,
    code: Option<u32>,
    sources: usize,
}

macro_rules! operations {
    ($($(#[$doc:meta])* $op:ident $name:literal $code:expr, $sources:literal;)*) => {
        #[derive(Clone, Copy, Debug, Eq, PartialEq)]
        pub enum Op { $($(#[$doc])* $op,)* }

        static ROWS: &[Row] = &[$(Row { op: Op::$op, name: $name, code: $code, sources: $sources },)*];
    };
}

operations! {
//  op       name           code         sources
    Mov      "mov"          Some(0x100), 1;
    Neg      "neg"          Some(0x101), 1;
    Rcp      "rcp"          Some(0x103), 1;
    Frc      "frc"          Some(0x104), 1;
    /// Of base 2.
    Exp      "exp"          Some(0x105), 1;
    /// Of base 2 and of the absolute value. D3DX gives 0 for 0.
    Log      "log"          Some(0x106), 1;
    /// Of the absolute value.
    Rsq      "rsq"          Some(0x107), 1;
    Sin      "sin"          Some(0x108), 1;
    Cos      "cos"          Some(0x109), 1;
    Asin     "asin"         Some(0x10a), 1;
    Acos     "acos"         Some(0x10b), 1;
    Atan     "atan"         Some(0x10c), 1;
    Min      "min"          Some(0x200), 2;
    Max      "max"          Some(0x201), 2;
    Lt       "lt"           Some(0x202), 2;
    Ge       "ge"           Some(0x203), 2;
    Add      "add"          Some(0x204), 2;
    Mul      "mul"          Some(0x205), 2;
    Atan2    "atan2"        Some(0x206), 2;
    Div      "div"          Some(0x208), 2;
    /// The second where the first is 0 or more, else the third.
    Cmp      "cmp"          Some(0x300), 3;
    /// The second where the first is not 0, else the third.
    Movc     "movc"         Some(0x301), 3;
    Dot      "dot"          Some(0x500), 2;
    /// The dot product of the first half of its sources with the second. It has up to 8.
    DotSwiz  "d3ds_dotswiz" Some(0x70e), 8;
    // The compiler spells these with two of the above, and a `Flow` puts them together again.
    Sub      "sub"          None,        2;
    Abs      "abs"          None,        1;
    Floor    "floor"        None,        1;
    /// Of the absolute value.
    Sqrt     "sqrt"         None,        1;
}

impl Op {
    pub(super) fn from_code(code: u32) -> Option<Self> {
        ROWS.iter().find(|row| row.code == Some(code)).map(|row| row.op)
    }

    pub fn name(self) -> &'static str {
        ROWS[self as usize].name
    }

    pub(super) fn takes(self, sources: usize) -> bool {
        let most = ROWS[self as usize].sources;
        sources == most || self == Self::DotSwiz && matches!(sources, 4 | 6)
    }
}
