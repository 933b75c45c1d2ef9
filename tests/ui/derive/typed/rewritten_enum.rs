use typerec::Layout;

#[derive(Layout)] //~ E0080
#[rewriter::into(#[repr(u8, align(4))] enum Padded { A, B })]
enum Padded { A, B }

fn main() {
    let _ = Padded::A.pack(&mut [0; 4]);
}
