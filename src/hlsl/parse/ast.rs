//! HLSL as it is written. Nothing here knows a type or what a name stands for.

use std::collections::HashSet;

use crate::hlsl::tree::{Binary, LoopForm, Name, Note, Scalar, Unary};
use crate::text::diagnostic::{Draft, Span};

#[derive(Clone, Copy, Debug, Default)]
pub struct Word<'a> {
    pub text: &'a str,
    pub span: Span,
}

#[derive(Debug, Default)]
pub struct File<'a> {
    pub items: Vec<Item<'a>>,
    pub techniques: Vec<Technique<'a>>,
    /// Every `asm` block, wherever it stands.
    pub blocks: Vec<AsmBlock>,
    /// The names that `struct` and `typedef` declare. They tell a cast from brackets.
    pub type_names: HashSet<&'a str>,
    /// The first word that only Direct3D 10 and later know.
    pub later_word: Option<Word<'a>>,
    /// A warning, if the last definition runs to the end of the file.
    pub unclosed: Option<Draft>,
}

#[derive(Debug)]
pub enum Item<'a> {
    Declaration(Declaration<'a>),
    Function(Function<'a>),
}

/// Its parameters and its body are parsed when something uses it.
#[derive(Debug)]
pub struct Function<'a> {
    pub result: TypeName<'a>,
    pub name: Word<'a>,
    /// With the brackets.
    pub parameters: Span,
    pub semantic: Option<Word<'a>>,
    /// With the braces. A prototype has none.
    pub body: Option<Span>,
    pub note: Note,
}

/// Of globals, locals, members, a parameter or types.
#[derive(Debug)]
pub struct Declaration<'a> {
    pub modifiers: Modifiers,
    pub ty: TypeName<'a>,
    pub variables: Vec<Variable<'a>>,
    pub note: Note,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Modifiers {
    pub is_typedef: bool,
    pub is_static: bool,
    pub is_const: bool,
    pub is_uniform: bool,
    pub is_in: bool,
    pub is_out: bool,
    pub is_row_major: bool,
}

#[derive(Debug)]
pub enum TypeName<'a> {
    Named(Word<'a>),
    /// `vector<float, 3>` or `matrix<float, 3, 3>`: the scalar type and the sizes.
    Sized(Word<'a>, Vec<Expr<'a>>),
    Struct(Box<Struct<'a>>),
}

#[derive(Debug)]
pub struct Struct<'a> {
    /// Empty if it has none.
    pub name: Word<'a>,
    /// The struct whose members come first.
    pub base: Option<Word<'a>>,
    pub members: Result<Vec<Declaration<'a>>, Draft>,
}

#[derive(Debug, Default)]
pub struct Variable<'a> {
    pub name: Word<'a>,
    /// What stands in each pair of square brackets.
    pub lengths: Vec<Option<Expr<'a>>>,
    pub semantic: Option<Word<'a>>,
    pub registers: Vec<Register<'a>>,
    pub annotations: Vec<Assignment<'a>>,
    pub value: Option<Expr<'a>>,
}

/// `register(ps_2_0, s1)`
#[derive(Clone, Copy, Debug)]
pub struct Register<'a> {
    /// A profile, its first letters, or nothing.
    pub profile: &'a str,
    /// In lower case.
    pub bank: u8,
    pub number: usize,
}

/// A state or an annotation: `Name[index] = value;`
#[derive(Debug)]
pub struct Assignment<'a> {
    pub name: Word<'a>,
    pub index: Option<Expr<'a>>,
    pub value: Expr<'a>,
}

#[derive(Debug)]
pub struct Technique<'a> {
    pub name: String,
    pub span: Span,
    pub annotations: Vec<Assignment<'a>>,
    pub passes: Vec<Pass<'a>>,
    /// Whether it is one of Direct3D 10 or later, whose passes are not read.
    pub is_later: bool,
    /// Why its passes could not be read.
    pub fault: Option<Draft>,
}

#[derive(Debug)]
pub struct Pass<'a> {
    pub name: String,
    pub span: Span,
    pub annotations: Vec<Assignment<'a>>,
    pub states: Vec<Assignment<'a>>,
}

#[derive(Debug)]
pub struct AsmBlock {
    /// After its variable, or its technique and pass.
    pub name: String,
    pub is_in_pass: bool,
    /// The text between the braces.
    pub span: Span,
    /// The same of a `decl` block right before it.
    pub declaration: Option<Span>,
}

#[derive(Debug)]
pub struct Expr<'a> {
    pub form: Form<'a>,
    pub span: Span,
    /// Levels of expression below this one, which are walked by recursion.
    pub height: usize,
}

#[derive(Debug)]
pub enum Form<'a> {
    Number(f64, Scalar),
    /// One or more strings.
    Text,
    Name(&'a str),
    /// `(a)` or `(a, b)`; in an effect's values also `<a>`.
    Brackets(Vec<Expr<'a>>),
    /// `{a, b}`
    List(Vec<Expr<'a>>),
    Member(Box<Expr<'a>>, Word<'a>),
    Index(Box<[Expr<'a>; 2]>),
    /// Of a function, or of a type that has a name.
    Call(Word<'a>, Vec<Expr<'a>>),
    Construct(Box<TypeName<'a>>, Vec<Expr<'a>>),
    Cast(Box<Cast<'a>>),
    /// `None` is `+`.
    Unary(Option<Unary>, Box<Expr<'a>>),
    Binary(Binary, Box<[Expr<'a>; 2]>),
    Select(Box<[Expr<'a>; 3]>),
    Assign(Option<Binary>, Box<[Expr<'a>; 2]>),
    /// `++` or `--`
    Step {
        operator: Binary,
        is_postfix: bool,
        target: Box<Expr<'a>>,
    },
    Compile(Box<Compile<'a>>),
    /// The block at this index of the file's. A `decl` block alone has none.
    Assembly(Option<usize>),
    /// `sampler_state { ... }` or `stateblock_state { ... }`
    States(Vec<Assignment<'a>>),
    /// A value that does not parse, and was stepped over.
    Fault(Draft),
}

#[derive(Debug)]
pub struct Cast<'a> {
    pub ty: TypeName<'a>,
    pub lengths: Vec<Option<Expr<'a>>>,
    pub value: Expr<'a>,
}

#[derive(Debug)]
pub struct Compile<'a> {
    pub profile: Word<'a>,
    pub function: Word<'a>,
    pub arguments: Vec<Expr<'a>>,
}

#[derive(Debug)]
pub struct Statement<'a> {
    pub form: StatementForm<'a>,
    pub span: Span,
    /// The white space and comments before it.
    pub before: Span,
}

#[derive(Debug)]
pub enum StatementForm<'a> {
    /// A lone `;`. One also ends each block, to hold its last comments.
    Empty,
    Declaration(Box<Declaration<'a>>),
    Expression(Expr<'a>),
    Block(Vec<Statement<'a>>),
    If(Box<If<'a>>),
    Loop(Box<Loop<'a>>),
    Switch(Expr<'a>, Vec<Statement<'a>>),
    /// `case 1:` or `default:`
    Label(Option<Expr<'a>>),
    Return(Option<Expr<'a>>),
    Break,
    Continue,
    Discard,
}

#[derive(Debug)]
pub struct If<'a> {
    pub condition: Expr<'a>,
    pub accept: Statement<'a>,
    pub reject: Option<Statement<'a>>,
}

#[derive(Debug)]
pub struct Loop<'a> {
    pub attributes: Vec<Attribute<'a>>,
    pub form: LoopForm,
    pub start: Option<Statement<'a>>,
    pub condition: Option<Expr<'a>>,
    pub step: Option<Expr<'a>>,
    pub body: Option<Statement<'a>>,
}

/// `[unroll(4)]`
#[derive(Debug)]
pub struct Attribute<'a> {
    pub name: Word<'a>,
    pub arguments: Vec<Expr<'a>>,
}

impl From<Word<'_>> for Name {
    fn from(word: Word) -> Self {
        Self { text: word.text.to_owned(), span: word.span }
    }
}

impl Word<'_> {
    /// Whether it is `word`, in any letter case.
    pub fn is(self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }
}

impl<'a> TypeName<'a> {
    pub fn word(&self) -> Word<'a> {
        match self {
            Self::Named(word) | Self::Sized(word, _) => *word,
            Self::Struct(definition) => definition.name,
        }
    }
}

impl Expr<'_> {
    /// What is left once the brackets around it are taken off.
    pub fn bare(&self) -> &Self {
        match &self.form {
            Form::Brackets(inside) if inside.len() == 1 => inside[0].bare(),
            _ => self,
        }
    }
}
