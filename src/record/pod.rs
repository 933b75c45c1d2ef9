//! `#[layout(pod)]`: foreign types that are plain bytes.

use typerec_core::input::shape::Shape;

use super::field::Field;

/// Stands for a field of type `T` that is packed whole.
#[repr(transparent)]
pub struct AsPod<T>(T);

/// `bytemuck::Pod`, with our own words for a type that is not.
///
/// # Safety
///
/// As for `bytemuck::Pod`.
#[cfg_attr(
    feature = "bytemuck",
    diagnostic::on_unimplemented(
        message = "`#[layout(pod)]` needs `{Self}` to implement `bytemuck::Pod`",
        label = "if this type's crate has a `bytemuck` feature, turn it on",
        note = "otherwise give the field `#[layout(skip)]`, and name its public parts in a view, \
                as in `view(Motion: pos.x, pos.y)`"
    )
)]
#[cfg_attr(
    not(feature = "bytemuck"),
    diagnostic::on_unimplemented(
        message = "`#[layout(pod)]` needs the `bytemuck` feature of typerec",
        label = "add `features = [\"bytemuck\"]` to the dependency on typerec",
        note = "if the type is not `bytemuck::Pod`, give the field `#[layout(skip)]` instead, and \
                name its public parts in a view, as in `view(Motion: pos.x, pos.y)`"
    )
)]
pub unsafe trait Pod {}

#[cfg(feature = "bytemuck")]
#[diagnostic::do_not_recommend]
// SAFETY: the promise is the same.
unsafe impl<T: bytemuck::Pod> Pod for T {}

// SAFETY: a `Pod` has no padding, pointers or cells, and any bytes are a value of it.
unsafe impl<T: Pod> Field for AsPod<T> {
    const TYPEREC_SHAPE: &'static Shape = &Shape::pod(size_of::<T>(), align_of::<T>());
}
