//! Trees and lists at run time: notation, constructors, index files, streams and `explain`.

mod closures;
mod constructors;
mod datatypes;
mod explain;
mod index_files;
#[cfg(feature = "ndarray")]
mod ndarray;
mod nodes;
mod notation;
mod oracle;
mod properties;
mod record_streams;
mod streams;
