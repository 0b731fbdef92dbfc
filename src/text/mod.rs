//! From bytes to text that can be parsed, and from a place in it back to a diagnostic.

pub mod binary;
mod content;
pub mod cursor;
pub mod diagnostic;
pub mod encoding;
pub mod limits;
mod options;
mod order;
mod preprocess;
mod read;
mod resolver;
mod source;

pub use content::Content;
pub use limits::too_deep;
pub use options::ParseOptions;
pub use order::sort_by_key;
pub use read::read_text;
pub use resolver::{File, FileResolver, NoFiles, Resolver};
pub use source::Source;
