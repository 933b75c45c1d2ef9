//! Descriptions of displacement lists, and their evaluation to a sketch.
