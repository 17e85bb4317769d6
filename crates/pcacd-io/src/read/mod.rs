//! From a file to a network: text, then a table or a document, then a draft of the graph.

mod draft;
pub(crate) mod formats;
pub(crate) mod groups;
mod limits;
pub(crate) mod names;
pub(crate) mod network;
pub(crate) mod table;
mod text;
pub(crate) mod weight;
