use typerec::Layout;

/// Stands for a foreign `pod` type, since these cases are built without the feature `bytemuck`.
struct Foreign(u32);

unsafe impl typerec::__private::Field for Foreign {
    const TYPEREC_SHAPE: &'static typerec::__private::Shape = &typerec::__private::Shape::pod(4, 4);
}

#[derive(Layout)]
struct Inner(u16, Foreign);

#[derive(Layout)] //~ `byte_order` reaches a `pod` field
#[layout(byte_order = "little")]
struct Nested([Inner; 2]);

#[derive(Layout)]
#[layout(byte_order = "big", view(Numbers: 0[..].0))]
#[layout(view(Foreigners: 0[..].1))] //~ `byte_order` reaches a `pod` field
struct Viewed(#[layout(skip)] [Inner; 2]);

fn main() {}
