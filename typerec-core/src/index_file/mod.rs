//! The reader of index files.
