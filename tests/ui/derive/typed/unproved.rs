use typerec::Layout;

#[derive(Layout)]
#[repr(C)]
struct Rows<T, const N: usize>(u8, [T; N], u16);

#[derive(Layout)]
#[layout(require_optimal)]
struct Small(Rows<u32, 2>);

#[derive(Layout)]
#[layout(require_optimal)] //~ could not be proved optimal
struct Large(Rows<Rows<Rows<u64, 3>, 50>, 70>, Rows<Rows<u32, 5>, 90>);

fn main() {}
