use std::cell::{Cell, RefCell};
use std::sync::atomic::AtomicU32;

use typerec::Layout;

struct Plain(u8);
type Number = Box<u32>;

#[derive(Layout)]
struct Concrete<'a> {
    fine: u8,
    reference: &'a u8,      //~ can't be packed: leave this field out with `#[layout(skip)]`
    pointer: *const u8,     //~ can't be packed: leave this field out with `#[layout(skip)]`
    vector: Vec<u8>,        //~ Vec<u8>` can't be packed: leave this field out
    cell: Cell<u8>,         //~ can't be packed: leave this field out with `#[layout(skip)]`
    atomic: AtomicU32,      //~ can't be packed: leave this field out
    function: fn(),         //~ can't be packed
    nested: [(u8, String); 2], //~ String); 2]` can't be packed: leave this field out
    underived: Plain,       //~ `Plain` can't be packed: if this is your own struct or enum, or holds one, add `#[derive(Layout)]`
    several: [Plain; 2],    //~ add `#[derive(Layout)]`
    alias: Number,          //~ can't be packed
    optional: Option<u32>,  //~ can't be packed
    #[layout(pod)]
    foreign: u64, //~ needs the `bytemuck` feature
}

#[derive(Layout)]
struct Generic<'a, T> {
    fine: T,
    reference: &'a T,       //~ can't be packed: leave this field out with `#[layout(skip)]`
    vector: Vec<T>,         //~ Vec<T>` can't be packed: leave this field out
    cells: [RefCell<T>; 2], //~ can't be packed
}

#[derive(Layout)]
#[layout(view(Inside: skipped.1))] //~ `String` can't be packed
struct Viewed {
    #[layout(skip)]
    skipped: (u8, String),
}

#[derive(Layout)]
struct Wrapper<T>(T);

fn size<T: Layout>() {}

fn main() {
    size::<Wrapper<Plain>>(); //~ if `Plain` is your own struct or enum, add `#[derive(Layout)]`
    size::<Plain>(); //~ `Plain` is not a layout of `Plain`
}
