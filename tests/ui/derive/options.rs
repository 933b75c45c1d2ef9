use typerec::Layout;

#[derive(Layout)]
#[layout(extnded)]
#[layout(skip)]
#[layout(costs(index = 4))]
struct Options {
    #[layout(ignore)]
    a: u8,
    #[layout(skip = true)]
    b: u8,
    #[layout(skip, skip)]
    c: u8,
}

fn main() {}
