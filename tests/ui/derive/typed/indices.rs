use typerec::Layout;

#[derive(Layout)]
struct Inner {
    kept: u8,
    #[layout(skip)]
    cache: u8,
}

#[derive(Layout)]
#[layout(view(Fine: values[..1], values[1..], values[3..], inner[0].kept))]
#[layout(view(Past: values[3]))] //~ past the end of its array
#[layout(view(Long: values[1..4]))] //~ past the end of its array
#[layout(view(Huge: values[..=usize::MAX]))] //~ past the end of its array
#[layout(view(Backwards: values[2..1]))] //~ ends before it starts
#[layout(view(Overlapping: values[0..2], id, values[1]))] //~ overlap
#[layout(view(Covered: inner[..], inner[0].kept))] //~ overlap
#[layout(view(Scalar: id[0]))] //~ not an array
#[layout(view(Skipped: inner[0].cache))] //~ its own struct skips
struct Outer {
    id: u32,
    values: [f32; 3],
    inner: [Inner; 1],
}

fn main() {}
