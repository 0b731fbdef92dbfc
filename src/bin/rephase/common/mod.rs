//! What several subcommands need.

pub mod backend;
pub mod batch;
pub mod flags;
pub mod input;
pub mod output;
pub mod report;
pub mod watch;
pub mod watchdog;
