use typerec::Layout;

#[derive(Layout)]
#[rewriter::into(struct Unchanged { b: u64, a: u8 })]
struct Unchanged { a: u8, b: u64 }

#[derive(Layout)]
#[rewriter::into(struct Retyped { a: bool })]
struct Retyped { a: u8 } //~ E0308

#[derive(Layout)] //~ `Box<u64>`
#[rewriter::into(struct Boxed { a: Box<u64> })]
struct Boxed { a: u64 } //~ E0308

#[derive(Layout)]
#[rewriter::into(struct NowACell { a: u8, b: std::cell::Cell<u8> })]
struct NowACell { a: u8, #[layout(skip)] b: u8 } //~ E0308

#[derive(Layout)] //~ pattern
#[rewriter::into(struct Grown { a: u8, b: u8 })]
struct Grown { a: u8 }

#[derive(Layout)] //~ union
#[rewriter::into(union NowAUnion { a: u64, b: u8 })]
struct NowAUnion { a: u64 }

#[derive(Layout)] //~ E0004
#[rewriter::into(enum MoreVariants { A, B(&'static u8) })]
enum MoreVariants { A }

fn main() {}
