//! The permutations of the benchmark.

/// Reorders the axes of a row-major array into another row-major array.
#[derive(Clone)]
pub struct Permutation {
    /// The lengths of the input's axes.
    pub shape: Vec<usize>,
    /// For each axis of the output, the axis of the input that it is.
    pub axes: Vec<usize>,
}

/// A permutation that transposes one or more matrices, which lie one after another.
pub struct Matrices {
    pub rows: usize,
    pub columns: usize,
}

impl Permutation {
    pub fn new(shape: &[usize], axes: &[usize]) -> Self {
        Self { shape: shape.into(), axes: axes.into() }
    }

    pub fn reversed(shape: &[usize]) -> Self {
        Self { shape: shape.into(), axes: (0..shape.len()).rev().collect() }
    }

    pub fn shuffled(shape: &[usize], seed: u64) -> Self {
        let mut this = Self::reversed(shape);
        fastrand::Rng::with_seed(seed).shuffle(&mut this.axes);
        this
    }

    pub fn len(&self) -> usize {
        self.shape.iter().product()
    }

    pub fn output_shape(&self) -> Vec<usize> {
        self.axes.iter().map(|&axis| self.shape[axis]).collect()
    }

    /// For each axis of the output, its stride in the input.
    pub fn input_strides(&self) -> Vec<usize> {
        let strides = row_major_strides(&self.shape);
        self.axes.iter().map(|&axis| strides[axis]).collect()
    }

    /// For each element of the output, its index in the input. Every result is checked against it.
    pub fn sources(&self) -> Vec<u32> {
        let mut sources = vec![0];
        for (count, stride) in self.output_shape().into_iter().zip(self.input_strides()) {
            let along_axis = |&base: &u32| (0..count).map(move |i| base + (i * stride) as u32);
            sources = sources.iter().flat_map(along_axis).collect();
        }
        sources
    }

    /// The matrices, if the permutation keeps its first axes and rotates the others.
    pub fn as_matrices(&self) -> Option<Matrices> {
        let kept = self.axes.iter().enumerate().position(|(i, &axis)| i != axis)?;
        let split = self.axes[kept];
        let rotated = (split..self.axes.len()).chain(kept..split);
        rotated.eq(self.axes[kept..].iter().copied()).then(|| Matrices {
            rows: self.shape[kept..split].iter().product(),
            columns: self.shape[split..].iter().product(),
        })
    }
}

pub fn row_major_strides(shape: &[usize]) -> Vec<usize> {
    (0..shape.len()).map(|axis| shape[axis + 1..].iter().product()).collect()
}
