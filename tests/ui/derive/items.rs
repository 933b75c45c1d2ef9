use typerec::Layout;

#[derive(Layout)]
union Either {
    byte: u8,
    word: u64,
}

#[derive(Layout)]
enum Message {
    Stop,
    Move(f64),
}

#[derive(Layout)]
#[repr(align(8))]
enum Aligned {
    A,
    B,
}

#[derive(Layout)]
#[layout(view(Part: A))]
enum Viewed {
    #[layout(skip)]
    A,
}

#[derive(Layout)]
struct NoFurtherErrors(Message, Either);

fn main() {
    let _ = Message::PACKED_SIZE;
}

macro_rules! with_repr {
    ($hint:meta) => {
        #[derive(Layout)]
        #[repr(u8, $hint)]
        enum AlignedByMacro {
            Only,
        }
    };
}
with_repr!(align(4));
