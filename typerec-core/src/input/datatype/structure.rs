//! The constructor whose blocks each have their own type.

use super::{Datatype, DatatypeError, Markers};
use crate::tree;

impl Datatype {
    /// `MPI_Type_create_struct`: blocks of the given lengths and types, at displacements in bytes.
    ///
    /// As in MPI, the extent is rounded up to the strictest alignment of a member.
    ///
    /// The extent is the standard's, which Open MPI and MPICH do not always give. For an `i32` at 0
    /// and an empty type at 8, it is 4 and they give 8. For an `f64` at 0 and, at 8, a struct of an
    /// `i32` at 4 and an `f64` at 8, it is 24 and they give 32. Use [`resized`](Self::resized) to
    /// match a program that relies on theirs.
    ///
    /// ```
    /// # use typerec_core::input::datatype::Datatype;
    /// let (float, byte) = (Datatype::bytes_of::<f32>(), Datatype::bytes_of::<u8>());
    /// let record = Datatype::structure(&[2, 1], &[0, 8], &[&float, &byte])?;
    /// assert_eq!((record.tree().len(), record.extent()), (9, 12));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn structure(
        block_lens: &[usize],
        displacements: &[i64],
        types: &[&Self],
    ) -> Result<Self, DatatypeError> {
        DatatypeError::check_len("displacements", displacements.len(), block_lens.len())?;
        DatatypeError::check_len("types", types.len(), block_lens.len())?;
        let (mut markers, mut alignment) = (Markers::default(), 1);
        let tree = tree::build(16 * types.len(), |builder| {
            let mark = builder.mark();
            for ((&copies, &displacement), old) in block_lens.iter().zip(displacements).zip(types) {
                if builder.error().is_some() {
                    break;
                }
                markers.add_block(old, copies, displacement.into());
                if copies > 0 {
                    alignment = old.alignment.max(alignment);
                }
                let block = old.block(builder, copies);
                builder.push_child(displacement, block);
            }
            builder.strc(mark)
        })?;
        Self::new(tree, markers, alignment)
    }
}
