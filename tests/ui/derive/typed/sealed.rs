struct Forged(Box<u8>);

impl typerec::Layout for Forged { //~ E0200
    const TYPEREC_SELECTION: &'static typerec::__private::Shape = &typerec::__private::Shape::bytes(8);
}

impl typerec::FromPacked for Forged {} //~ E0200

fn main() {}
