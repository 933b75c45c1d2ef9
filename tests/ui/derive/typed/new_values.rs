use typerec::Layout;

struct Handle;

#[derive(Layout)]
#[layout(view(Ids: id))]
struct File {
    id: u32,
    #[layout(skip)]
    handle: Handle,
}

#[derive(Layout)]
struct Folder<T> {
    name: [u8; 8],
    files: [(u8, T); 2],
}

#[derive(Layout)]
enum Never {}

fn main() {
    let _ = Folder::<File>::unpack_slice(&[], &mut []);
    let _ = File::from_packed(&[]); //~ its skipped field of type `Handle` has no default
    let _ = Folder::<File>::unpack_to_vec(&[]); //~ its skipped field of type `Handle` has no default
    let _ = Folder::<Never>::from_packed(&[]); //~ new values of `Never` can't be made
    let _ = Ids::from_packed(&[]); //~ `Ids`
}
