use typerec::Layout;

#[derive(Layout)]
struct Four<T>(T, T, T, T);

type Wide = Four<Four<Four<Four<Four<Four<u8>>>>>>;

#[derive(Layout)] //~ the limit of 8,192 fields
struct TooWide(Wide, Wide);

type Down<T> = [[[[[[[[T; 1]; 1]; 1]; 1]; 1]; 1]; 1]; 1];

#[derive(Layout)] //~ the limit of 32 levels
struct TooDeep(Down<Down<Down<Down<u8>>>>);

const _: [usize; 2] = [TooWide::PACKED_SIZE, TooDeep::PACKED_SIZE];

fn main() {}
