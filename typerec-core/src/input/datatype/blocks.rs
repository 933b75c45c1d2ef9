//! The constructors that lay out blocks of one old type.

use super::{Datatype, DatatypeError, Markers};
use crate::error::TreeError;
use crate::tree::{self, Builder};

impl Datatype {
    /// `MPI_Type_contiguous`: `count` copies, each one extent after the last.
    ///
    /// ```
    /// # use typerec_core::input::datatype::Datatype;
    /// let blocks = Datatype::element().contiguous(3)?;
    /// assert!(blocks.tree().flatten().eq([0, 1, 2]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn contiguous(&self, count: usize) -> Result<Self, DatatypeError> {
        let mut markers = Markers::default();
        markers.add_block(self, count, 0);
        let tree = tree::build(self.capacity(0), |builder| self.block(builder, count))?;
        Self::new(tree, markers, self.alignment)
    }

    /// `MPI_Type_vector`: `count` blocks of `block_len` copies, `stride` extents apart.
    ///
    /// ```
    /// # use typerec_core::input::datatype::Datatype;
    /// let blocks = Datatype::element().vector(2, 2, 5)?;
    /// assert!(blocks.tree().flatten().eq([0, 1, 5, 6]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn vector(
        &self,
        count: usize,
        block_len: usize,
        stride: i64,
    ) -> Result<Self, DatatypeError> {
        self.hvector(count, block_len, stride.checked_mul(self.extent).ok_or(TreeError::Overflow)?)
    }

    /// `MPI_Type_create_hvector`: like [`vector`](Self::vector), with the stride in bytes.
    ///
    /// ```
    /// # use typerec_core::input::datatype::Datatype;
    /// let blocks = Datatype::bytes_of::<u16>().hvector(2, 1, 6)?;
    /// assert!(blocks.tree().flatten().eq([0, 1, 6, 7]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn hvector(
        &self,
        count: usize,
        block_len: usize,
        stride: i64,
    ) -> Result<Self, DatatypeError> {
        let mut markers = Markers::default();
        if count > 0 {
            markers.add_block(self, block_len, 0);
            markers.add_block(self, block_len, (count as i128 - 1) * i128::from(stride));
        }
        let tree = tree::build(self.capacity(0), |builder| {
            let block = self.block(builder, block_len);
            builder.vec(count as u64, stride, block)
        })?;
        Self::new(tree, markers, self.alignment)
    }

    /// `MPI_Type_indexed`: blocks of the given lengths, at displacements that count extents.
    ///
    /// ```
    /// # use typerec_core::input::datatype::Datatype;
    /// let blocks = Datatype::element().indexed(&[2, 1], &[7, 0])?;
    /// assert!(blocks.tree().flatten().eq([7, 8, 0]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn indexed(
        &self,
        block_lens: &[usize],
        displacements: &[i64],
    ) -> Result<Self, DatatypeError> {
        self.varying_blocks(block_lens, displacements, self.extent)
    }

    /// `MPI_Type_create_hindexed`: like [`indexed`](Self::indexed), with displacements in bytes.
    ///
    /// ```
    /// # use typerec_core::input::datatype::Datatype;
    /// let blocks = Datatype::bytes_of::<u16>().hindexed(&[1, 2], &[8, 0])?;
    /// assert!(blocks.tree().flatten().eq([8, 9, 0, 1, 2, 3]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn hindexed(
        &self,
        block_lens: &[usize],
        displacements: &[i64],
    ) -> Result<Self, DatatypeError> {
        self.varying_blocks(block_lens, displacements, 1)
    }

    /// `MPI_Type_create_indexed_block`: like [`indexed`](Self::indexed), with one block length.
    ///
    /// ```
    /// # use typerec_core::input::datatype::Datatype;
    /// let blocks = Datatype::element().indexed_block(2, &[7, 0])?;
    /// assert!(blocks.tree().flatten().eq([7, 8, 0, 1]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn indexed_block(
        &self,
        block_len: usize,
        displacements: &[i64],
    ) -> Result<Self, DatatypeError> {
        self.equal_blocks(block_len, displacements, self.extent)
    }

    /// `MPI_Type_create_hindexed_block`: like [`hindexed`](Self::hindexed), with one block length.
    ///
    /// ```
    /// # use typerec_core::input::datatype::Datatype;
    /// let blocks = Datatype::bytes_of::<u16>().hindexed_block(1, &[8, 0])?;
    /// assert!(blocks.tree().flatten().eq([8, 9, 0, 1]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn hindexed_block(
        &self,
        block_len: usize,
        displacements: &[i64],
    ) -> Result<Self, DatatypeError> {
        self.equal_blocks(block_len, displacements, 1)
    }

    fn varying_blocks(
        &self,
        block_lens: &[usize],
        displacements: &[i64],
        unit: i64,
    ) -> Result<Self, DatatypeError> {
        DatatypeError::check_len("displacements", displacements.len(), block_lens.len())?;
        let mut markers = Markers::default();
        let tree = tree::build(self.capacity(2 * displacements.len()), |builder| {
            let (child, mark) = (self.block(builder, 1), builder.mark());
            for (&copies, &displacement) in block_lens.iter().zip(displacements) {
                let index = i128::from(displacement) * i128::from(unit);
                markers.add_block(self, copies, index);
                push_checked(builder, index, TreeError::Overflow);
                push_checked(builder, copies as i128, TreeError::TooLong);
            }
            builder.idxbuc(mark, self.extent, child)
        })?;
        Self::new(tree, markers, self.alignment)
    }

    fn equal_blocks(
        &self,
        block_len: usize,
        displacements: &[i64],
        unit: i64,
    ) -> Result<Self, DatatypeError> {
        let mut markers = Markers::default();
        let tree = tree::build(self.capacity(displacements.len()), |builder| {
            let (block, mark) = (self.block(builder, block_len), builder.mark());
            for &displacement in displacements {
                let index = i128::from(displacement) * i128::from(unit);
                markers.add_block(self, block_len, index);
                push_checked(builder, index, TreeError::Overflow);
            }
            builder.idx(mark, block)
        })?;
        Self::new(tree, markers, self.alignment)
    }
}

fn push_checked(builder: &mut Builder<'_>, word: i128, overflow: TreeError) {
    match i64::try_from(word) {
        Ok(word) => builder.push(word),
        Err(_) => _ = builder.fail(overflow),
    }
}
