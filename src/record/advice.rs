//! The advice in the error for a field that can't be packed.
//!
//! rustc words an error by the trait that is missing, and then lists the types that have it. So the
//! derive does not ask for [`Field`] itself. It asks for one of the traits here, which mean the same
//! but have no list, and it picks the one whose advice suits the way the field's type is written.

use typerec_core::input::shape::Shape;

use super::field::Field;

/// [`Field`], for a type that may be the user's own.
#[diagnostic::on_unimplemented(
    message = "`{Self}` can't be packed",
    label = "if this is your own struct or enum, or holds one, add `#[derive(Layout)]` to that",
    note = "for a foreign type, use `#[layout(pod)]` if it is `bytemuck::Pod`; otherwise give the \
            field `#[layout(skip)]`, and name its public parts in a view, as in \
            `view(Motion: pos.x, pos.y)`",
    note = "the struct is a layout too, of all its fields without `skip`, even if only its views \
            are used"
)]
pub trait Packable {
    /// The shape of the field.
    const SHAPE: &'static Shape;
}

/// [`Field`], for a type that looks like a reference, a pointer, a collection or a cell.
#[diagnostic::on_unimplemented(
    message = "`{Self}` can't be packed",
    label = "leave this field out with `#[layout(skip)]`",
    note = "references, pointers, collections, cells and most `Option`s can't be packed; a struct \
            of your own can, with `#[derive(Layout)]`",
    note = "the struct is a layout too, of all its fields without `skip`, even if only its views \
            are used"
)]
pub trait PlainData {
    /// The shape of the field.
    const SHAPE: &'static Shape;
}

#[diagnostic::do_not_recommend]
impl<T: Field> Packable for T {
    const SHAPE: &'static Shape = T::TYPEREC_SHAPE;
}

#[diagnostic::do_not_recommend]
impl<T: Field> PlainData for T {
    const SHAPE: &'static Shape = T::TYPEREC_SHAPE;
}
