//! Trees at run time: the notation, what a tree knows of itself, constructors and index files.

mod datatypes;
mod index_files;
mod notation;
mod oracle;
mod properties;
mod record_streams;
mod streams;
