//! The registers of every model, each kind described once.

use super::Version;

// The counts of ps_1_x.
pub const TEMPORARIES: usize = 6;
pub const COLORS: usize = 2;
pub const CONSTANTS: usize = 8;
/// Also the number of `t#` registers.
pub const STAGES: usize = 6;

struct Row {
    bank: Bank,
    name: &'static str,
    code: u8,
    /// For a register that has a name and no number: the number in its token.
    single: Option<u16>,
    /// How many have a meaning in pixel models 1 to 3, then in vertex models 1 to 3.
    counts: [u16; 6],
}

macro_rules! banks {
    ($($(#[$attribute:meta])* $bank:ident $name:literal $code:literal $single:expr, $counts:expr;)*) => {
        #[derive(Clone, Copy, Debug, Default, Eq, Ord, PartialEq, PartialOrd)]
        pub enum Bank { $($(#[$attribute])* $bank,)* }

        static BANKS: &[Row] = &[$(
            Row { bank: Bank::$bank, name: $name, code: $code, single: $single, counts: $counts },
        )*];
    };
}

banks! {
//  bank         name     code number   ps_1  ps_2  ps_3  vs_1  vs_2  vs_3
    #[default]
    Temporary    "r"      0  None,    [6,    32,   32,   32,   32,   32];
    /// `v#`: a colour before ps_3_0, else any input.
    Input        "v"      1  None,    [2,    2,    16,   16,   16,   16];
    Constant     "c"      2  None,    [8,    8192, 8192, 8192, 8192, 8192];
    Texture      "t"      3  None,    [6,    8,    0,    0,    0,    0];
    Address      "a"      3  None,    [0,    0,    0,    1,    1,    1];
    Position     "oPos"   4  Some(0), [0,    0,    0,    1,    1,    0];
    Fog          "oFog"   4  Some(1), [0,    0,    0,    1,    1,    0];
    PointSize    "oPts"   4  Some(2), [0,    0,    0,    1,    1,    0];
    VertexColor  "oD"     5  None,    [0,    0,    0,    2,    2,    0];
    Coordinates  "oT"     6  None,    [0,    0,    0,    8,    8,    0];
    Output       "o"      6  None,    [0,    0,    0,    0,    0,    16];
    Integer      "i"      7  None,    [0,    2048, 2048, 0,    2048, 2048];
    Target       "oC"     8  None,    [0,    4,    4,    0,    0,    0];
    Depth        "oDepth" 9  Some(0), [0,    1,    1,    0,    0,    0];
    Sampler      "s"      10 None,    [0,    16,   16,   0,    0,    4];
    Boolean      "b"      14 None,    [0,    2048, 2048, 0,    2048, 2048];
    Loop         "aL"     15 Some(0), [0,    1,    1,    0,    1,    1];
    Pixel        "vPos"   17 Some(0), [0,    0,    1,    0,    0,    0];
    Face         "vFace"  17 Some(1), [0,    0,    1,    0,    0,    0];
    Label        "l"      18 None,    [0,    2048, 2048, 0,    2048, 2048];
    Predicate    "p"      19 None,    [0,    1,    1,    0,    1,    1];
}

/// The numbers that a register token has room for.
const IN_A_TOKEN: u16 = 2048;
/// The codes of `c#`, one for each 2048 registers.
const CONSTANT_CODES: [u8; 4] = [2, 11, 12, 13];

impl Bank {
    /// Those of ps_1_x.
    pub const PS1: [Self; 4] = [Self::Temporary, Self::Input, Self::Constant, Self::Texture];

    fn row(self) -> &'static Row {
        &BANKS[self as usize]
    }

    pub fn every() -> impl Iterator<Item = Self> {
        BANKS.iter().map(|row| row.bank)
    }

    /// Reads what stands before a register's number, in any letter case.
    #[inline]
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "r" => Some(Self::Temporary),
            "v" => Some(Self::Input),
            "c" => Some(Self::Constant),
            "t" => Some(Self::Texture),
            _ => BANKS.iter().find(|row| row.name.eq_ignore_ascii_case(name)).map(|row| row.bank),
        }
    }

    /// What stands before a register's number.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// In ps_1_x that is one letter.
    pub fn letter(self) -> char {
        self.name().as_bytes()[0].into()
    }

    /// Whether its one register has a name, and no number.
    pub fn is_single(self) -> bool {
        self.row().single.is_some()
    }

    /// How many there are in ps_1_x.
    pub fn count(self) -> usize {
        self.count_in(Version::PS_1_4)
    }

    pub fn count_in(self, version: Version) -> usize {
        let column = 3 * usize::from(version.is_vertex()) + usize::from(version.model()) - 1;
        self.row().counts[column].into()
    }

    /// Whether it holds one number, and not four.
    pub fn is_scalar(self) -> bool {
        matches!(self, Self::Fog | Self::PointSize | Self::Depth)
    }

    pub fn is_output(self) -> bool {
        use Bank::{Coordinates, Output, Position, Target, VertexColor};
        self.is_scalar() || matches!(self, Position | VertexColor | Coordinates | Output | Target)
    }

    /// Whether the host or a definition sets it.
    pub fn is_constant(self) -> bool {
        matches!(self, Self::Constant | Self::Integer | Self::Boolean)
    }

    /// Whether it holds truths, so that to negate one is `!`.
    pub fn is_logical(self) -> bool {
        matches!(self, Self::Boolean | Self::Predicate)
    }
}

/// What a relative address adds to a register's number: a channel of `a0`, or `aL`.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub enum Index {
    X,
    Y,
    Z,
    W,
    Loop,
}

impl Index {
    pub const ADDRESS: [Self; 4] = [Self::X, Self::Y, Self::Z, Self::W];

    /// The register that holds it, and the channel.
    pub fn place(self) -> (Register, usize) {
        match self {
            Self::Loop => (Register::new(Bank::Loop, 0), 0),
            channel => (Register::new(Bank::Address, 0), channel as usize),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, Eq, Ord, PartialEq, PartialOrd)]
pub struct Register {
    pub bank: Bank,
    /// Under a relative address it may be negative: see [`offset`](Self::offset).
    pub number: u16,
    pub relative: Option<Index>,
}

impl Register {
    pub const R0: Self = Self::new(Bank::Temporary, 0);
    /// The length of an array that [`index`](Self::index) points into.
    pub const COUNT: usize = 32;
    /// A token holds a negative offset as one of its highest numbers.
    const LOWEST_OFFSET: i32 = -256;

    pub const fn new(bank: Bank, number: usize) -> Self {
        Self { bank, number: number as u16, relative: None }
    }

    pub fn number(self) -> usize {
        self.number.into()
    }

    /// What is added to a relative address.
    pub fn offset(self) -> i32 {
        (self.number as i16).into()
    }

    /// The register so many places on.
    pub fn plus(self, places: usize) -> Self {
        Self { number: self.number.wrapping_add(places as u16), ..self }
    }

    /// A place of its own for each register of ps_1_x.
    pub fn index(self) -> usize {
        self.bank as usize * 8 + self.number() % 8
    }

    /// The type and the number in its token.
    pub fn to_code(self) -> (u8, u16) {
        let row = self.bank.row();
        let code = match CONSTANT_CODES.get(usize::from(self.number / IN_A_TOKEN)) {
            Some(&code) if self.bank == Bank::Constant => code,
            _ => row.code,
        };
        (code, row.single.unwrap_or(self.number % IN_A_TOKEN))
    }

    /// Two codes mean different banks in different versions.
    pub fn from_code(code: u8, number: u16, version: Version) -> Option<Self> {
        if let Some(page) = CONSTANT_CODES.iter().position(|&known| known == code) {
            return Some(Self::new(
                Bank::Constant,
                page * usize::from(IN_A_TOKEN) + number as usize,
            ));
        }
        let fits = |row: &&Row| row.code == code && row.single.is_none_or(|only| only == number);
        let mut rows = BANKS.iter().filter(fits);
        let first = rows.next()?;
        let row =
            if first.bank.count_in(version) > 0 { first } else { rows.next().unwrap_or(first) };
        Some(Self::new(row.bank, if row.single.is_some() { 0 } else { number.into() }))
    }

    /// The offsets that a relative address can have.
    pub fn offsets() -> std::ops::Range<i32> {
        Self::LOWEST_OFFSET..i32::from(IN_A_TOKEN) + Self::LOWEST_OFFSET
    }

    /// The same register, as a token under a relative address means it.
    pub fn indexed_by(self, index: Index) -> Self {
        let wrapped = self.offset() - i32::from(IN_A_TOKEN);
        let number =
            if (Self::LOWEST_OFFSET..0).contains(&wrapped) { wrapped } else { self.offset() };
        Self { number: number as u16, relative: Some(index), ..self }
    }
}
