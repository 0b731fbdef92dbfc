//! Bounds on HLSL, so that no file can take unbounded time, memory or stack.

use crate::text::diagnostic::{Code, Draft, Span};

/// Numbers in one value of any type.
pub const VALUE_LENGTH: usize = 1 << 16;
/// Members of one struct.
pub const MEMBERS: usize = 1024;
/// Arrays and structs within each other.
pub const TYPE_DEPTH: usize = 32;
/// Calls within calls.
pub const CALL_DEPTH: usize = 64;
/// Terms and statements that are checked in one file, and the functions that its shaders reach.
pub const CHECKED_ITEMS: usize = 1 << 20;
/// Numbers that are handled to work out all initialisers and states of one file.
pub const EVALUATED_NUMBERS: usize = 1 << 22;

/// Counts something against its limit.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    spent: usize,
    limit: usize,
    what: &'static str,
}

impl Budget {
    pub fn new(limit: usize, what: &'static str) -> Self {
        Self { spent: 0, limit, what }
    }

    pub fn spend(&mut self, items: usize, span: Span) -> Result<(), Draft> {
        self.spent += items;
        if self.spent <= self.limit { Ok(()) } else { Err(self.exceeded(span)) }
    }

    #[cold]
    fn exceeded(&self, span: Span) -> Draft {
        let message = format!("the effect has more than the limit of {} {}", self.limit, self.what);
        Draft::error(Code::Limit, span, message).help("split it")
    }
}

/// Lets a limit end the reading, and hands any other fault to the caller.
pub fn unless_limit<T>(result: Result<T, Draft>) -> Result<Result<T, Draft>, Draft> {
    match result {
        Err(error) if error.code() == Code::Limit => Err(error),
        other => Ok(other),
    }
}
