use typerec::Layout;

#[derive(Layout)]
#[layout(byte_order = "network")]
struct Unknown(u32);

#[derive(Layout)]
#[layout(byte_order = big)]
struct Unquoted(u32);

#[derive(Layout)]
#[layout(byte_order = "big", byte_order = "little")]
struct Twice(u32);

#[derive(Layout)]
struct OnAField(#[layout(byte_order = "big")] u32);

#[derive(Layout)]
#[layout(byte_order = "little")]
struct Foreign(#[layout(pod)] u32, #[layout(skip, pod)] u32);

fn main() {}
