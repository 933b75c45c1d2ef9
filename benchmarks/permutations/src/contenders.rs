//! typerec and its peers. Each makes its plan or its views before the calls that are timed, as far
//! as its interface allows.

use std::hint::black_box;

use fast_transpose::{FlipMode, FlopMode, TransposeError};
use ndarray::{ArrayView, ArrayViewMut, Dimension, Ix2, Ix3, Ix4, Ix5, Ix6, IxDyn};
use strided_view::{StridedView, StridedViewMut};
use threadteam::Exec;
use typerec::prelude::*;
use typerec::{CompiledList, Tree};

use crate::permutation::{Matrices, Permutation, row_major_strides};

pub const PEERS: [&str; 3] = ["ndarray", "strided-perm", "fast_transpose"];

/// The signature that fast_transpose's functions share.
type Transpose<T> = fn(
    &[T],
    usize,
    &mut [T],
    usize,
    usize,
    usize,
    FlipMode,
    FlopMode,
) -> Result<(), TransposeError>;

pub trait Element: Copy + PartialEq + Send + Sync + 'static {
    /// fast_transpose's function for this type.
    const TRANSPOSE: Transpose<Self>;
    /// A value that `at` never gives.
    const BLANK: Self;

    /// The input's value at an index. Values are distinct where the type has room.
    fn at(index: u32) -> Self;
}

impl Element for u8 {
    const TRANSPOSE: Transpose<Self> = fast_transpose::transpose_plane;
    const BLANK: Self = 255;

    fn at(index: u32) -> Self {
        ((index.wrapping_mul(0x9e37_79b9) >> 16) % 255) as u8
    }
}

impl Element for f32 {
    const TRANSPOSE: Transpose<Self> = fast_transpose::transpose_plane_f32;
    const BLANK: Self = -1.0;

    fn at(index: u32) -> Self {
        index as f32
    }
}

impl Element for f64 {
    const TRANSPOSE: Transpose<Self> = fast_transpose::transpose_arbitrary;
    const BLANK: Self = -1.0;

    fn at(index: u32) -> Self {
        index.into()
    }
}

/// Permutes the input into the output, a given number of times.
type Repeat<T> = Box<dyn Fn(&[T], &mut [T], u64)>;

pub struct Contender<T> {
    pub name: &'static str,
    pub repeat: Repeat<T>,
}

/// typerec, and then those of [`PEERS`] that can do the permutation.
pub fn all<T: Element>(permutation: &Permutation) -> Vec<Contender<T>> {
    let peers = [
        Some(with_ndarray(permutation)),
        Some(with_strided_perm(permutation)),
        permutation.as_matrices().map(with_fast_transpose),
    ];
    let peers = PEERS.into_iter().zip(peers);
    let mut all = vec![Contender { name: "typerec", repeat: with_typerec(permutation) }];
    all.extend(peers.filter_map(|(name, repeat)| Some(Contender { name, repeat: repeat? })));
    all
}

/// The list of a tree with one `vec` for each axis.
pub fn compile(permutation: &Permutation) -> CompiledList {
    let loops = permutation.output_shape().into_iter().zip(permutation.input_strides());
    let notation = loops.rfold("con(1)".to_string(), |child, (count, stride)| {
        format!("vec({count},{stride},{child})")
    });
    CompiledList::new(&notation.parse::<Tree>().unwrap()).unwrap()
}

fn with_typerec<T: Element>(permutation: &Permutation) -> Repeat<T> {
    let list = compile(permutation);
    Box::new(move |input, output, calls| {
        for _ in 0..calls {
            list.pack(input, black_box(&mut *output)).unwrap();
        }
    })
}

fn with_ndarray<T: Element>(permutation: &Permutation) -> Repeat<T> {
    match permutation.axes.len() {
        2 => assign::<T, Ix2>(permutation),
        3 => assign::<T, Ix3>(permutation),
        4 => assign::<T, Ix4>(permutation),
        5 => assign::<T, Ix5>(permutation),
        6 => assign::<T, Ix6>(permutation),
        _ => assign::<T, IxDyn>(permutation),
    }
}

fn assign<T: Element, D: Dimension + 'static>(permutation: &Permutation) -> Repeat<T> {
    let [shape, axes, output_shape] =
        [&permutation.shape, &permutation.axes, &permutation.output_shape()]
            .map(|numbers| D::from_dimension(&IxDyn(numbers)).unwrap());
    Box::new(move |input, output, calls| {
        let from = ArrayView::from_shape(shape.clone(), input).unwrap().permuted_axes(axes.clone());
        let mut to = ArrayViewMut::from_shape(output_shape.clone(), output).unwrap();
        for _ in 0..calls {
            black_box(&mut to).assign(&from);
        }
    })
}

/// strided-perm has no public plan for a copy, so it plans in every call.
fn with_strided_perm<T: Element>(permutation: &Permutation) -> Repeat<T> {
    let shape = permutation.output_shape();
    let [input_strides, output_strides] = [permutation.input_strides(), row_major_strides(&shape)]
        .map(|strides| strides.into_iter().map(usize::cast_signed).collect::<Vec<_>>());
    Box::new(move |input, output, calls| {
        let from = StridedView::new(input, &shape, &input_strides, 0).unwrap();
        let mut to = StridedViewMut::new(output, &shape, &output_strides, 0).unwrap();
        for _ in 0..calls {
            strided_perm::copy_into(black_box(&mut to), &from, Exec::serial()).unwrap();
        }
    })
}

fn with_fast_transpose<T: Element>(Matrices { rows, columns }: Matrices) -> Repeat<T> {
    // Without `Flop`, the crate turns an image by a quarter instead of transposing it.
    let (flip, flop) = (FlipMode::NoFlip, FlopMode::Flop);
    Box::new(move |input, output, calls| {
        for _ in 0..calls {
            let outputs = black_box(&mut *output).chunks_exact_mut(rows * columns);
            for (from, to) in input.chunks_exact(rows * columns).zip(outputs) {
                T::TRANSPOSE(from, columns, to, rows, columns, rows, flip, flop).unwrap();
            }
        }
    })
}
