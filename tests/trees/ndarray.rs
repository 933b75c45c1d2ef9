//! `of_slice`, against ndarray's own slicing.

use fastrand::Rng;
use ndarray::{Array2, Array3, ArrayD, Axis, NewAxis, SliceInfoElem, s};
use typerec::prelude::*;
use typerec::{CompiledList, Error};

fn random_axis(random: &mut Rng, len: isize) -> SliceInfoElem {
    if len > 0 && random.u8(..4) == 0 {
        return SliceInfoElem::Index(random.isize(-len..len));
    }
    let start = if random.bool() { 0 } else { random.isize(-len..=len) };
    let end = (random.u8(..3) == 0).then(|| random.isize(-len..=len));
    SliceInfoElem::Slice { start, end, step: random.choice([-3, -2, -1, 1, 1, 2, 9]).unwrap() }
}

#[test]
fn any_slice_of_axes_in_any_order_and_direction() {
    let random = &mut Rng::with_seed(1);
    for _ in 0..3000 {
        let shortest = usize::from(random.u8(..10) > 0);
        let shape: Vec<_> = (0..random.u8(..5)).map(|_| random.usize(shortest..7)).collect();
        let mut axes: Vec<_> = (0..shape.len()).collect();
        random.shuffle(&mut axes);
        let values = (0..shape.iter().product()).collect::<Vec<usize>>();
        let mut array = ArrayD::from_shape_vec(shape, values).unwrap().permuted_axes(&axes[..]);
        axes.iter().filter(|_| random.bool()).for_each(|&axis| array.invert_axis(Axis(axis)));

        let mut slice: Vec<_> =
            array.shape().iter().map(|&len| random_axis(random, len as isize)).collect();
        if random.bool() {
            slice.insert(random.usize(..=slice.len()), SliceInfoElem::NewAxis);
        }
        let Some(memory) = array.as_slice_memory_order() else {
            assert!(array.is_empty());
            continue;
        };
        let packed = CompiledList::of_slice(&array, &slice[..]).unwrap().pack_to_vec(memory);
        assert!(packed.unwrap().iter().eq(array.slice(&slice[..])), "{array:?} {slice:?}");
    }
}

#[test]
fn the_macro_and_views_are_accepted() {
    let field = Array3::from_shape_fn((4, 3, 5), |(z, y, x)| 100 * z + 10 * y + x);
    let list = CompiledList::of_slice(&field.view(), s![1..3, NewAxis, -1, ..;-2]).unwrap();
    let packed = list.pack_to_vec(field.as_slice().unwrap()).unwrap();
    assert_eq!(packed, [124, 122, 120, 224, 222, 220]);
    let one_row = CompiledList::of_slice(&field, s![..;isize::MIN, ..;isize::MAX, ..2]).unwrap();
    assert!(one_row.tree().flatten().eq([45, 46]));
}

#[test]
fn what_would_panic_in_ndarray_is_an_error() {
    let refused = |list: Result<CompiledList, Error>, cause| {
        let message = list.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    };
    let field = Array2::<f32>::zeros((3, 4));
    refused(CompiledList::of_slice(&field, s![3, ..]), "outside its axis");
    refused(CompiledList::of_slice(&field, s![isize::MIN, ..]), "outside its axis");
    refused(CompiledList::of_slice(&field, s![.., ..5]), "outside its axis");
    refused(CompiledList::of_slice(&field, s![-4.., ..]), "outside its axis");
    refused(CompiledList::of_slice(&field.slice(s![.., 1..]), s![.., ..]), "not contiguous");

    let (field, still) = (field.into_dyn(), SliceInfoElem::Slice { start: 0, end: None, step: 0 });
    refused(CompiledList::of_slice(&field, s![..]), "as many axes");
    refused(CompiledList::of_slice(&field, &[still; 2][..]), "zero");
}
