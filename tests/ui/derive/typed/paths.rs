use typerec::Layout;

mod other {
    #[derive(typerec::Layout)]
    pub struct Sorted {
        low: u8,
        pub high: u8,
    }

    pub struct Facade {
        pub low: u8,
    }

    impl std::ops::Deref for Sorted {
        type Target = Facade;
        fn deref(&self) -> &Facade {
            &Facade { low: 0 }
        }
    }

    #[derive(typerec::Layout)]
    pub struct Sealed {
        secret: u8,
    }
}

union Either {
    byte: u8,
    word: u64,
}

#[derive(Layout)]
#[layout(view(Fine: sorted[0].high))]
#[layout(view(Private: sealed[0].secret))] //~ E0616
#[layout(view(Unknown: sealed[0].missing))] //~ E0609
#[layout(view(BehindDeref: sorted[0].low))] //~ E0015
#[layout(view(InAUnion: either.word))] //~ E0133
#[layout(view(BehindAPointer: boxed.low))] //~ E0609
struct Outer {
    sealed: [other::Sealed; 1],
    sorted: [other::Sorted; 1],
    #[layout(skip)]
    either: Either,
    #[layout(skip)]
    boxed: Box<other::Facade>,
}

#[derive(Layout)]
#[layout(view(PastAWrapper: bytes[0..2]))] //~ E0080
struct Wrapped {
    bytes: std::num::Wrapping<[u8; 4]>,
}

// In the impl of a view, the `Self` that this hides is the view.
macro_rules! own_bytes {
    () => { [u8; Self::LEN] };
}

#[derive(Layout)]
#[layout(view(Longer: bytes))]
struct Short {
    bytes: own_bytes!(), //~ E0308
}

impl Short {
    const LEN: usize = 1;
}

impl Longer {
    const LEN: usize = 64;
}

fn main() {}
