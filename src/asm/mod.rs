//! Assembly and bytecode: one table of instructions, Direct3D's rules, and the lowering to naga IR.

pub mod bytecode;
pub mod check;
pub mod flow;
pub mod limits;
pub mod lower;
pub mod preshader;
pub mod program;
pub mod shader;
pub mod syntax;
