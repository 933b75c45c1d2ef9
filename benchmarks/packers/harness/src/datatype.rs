//! MPI datatypes as data, to be built by each library.

/// A datatype, with the count and the buffer offset that it is used with.
#[derive(Clone)]
pub struct Datatype {
    pub(crate) name: &'static str,
    pub(crate) numbers: Vec<usize>,
    pub(crate) children: Vec<Datatype>,
    pub(crate) count: usize,
    pub(crate) offset: usize,
}

/// One block of `MPI_Type_create_struct`.
pub struct Field {
    pub len: usize,
    /// In bytes.
    pub offset: usize,
    pub datatype: Datatype,
}

impl Field {
    /// One `datatype`, at an offset in bytes.
    pub fn one(offset: usize, datatype: Datatype) -> Self {
        Self { len: 1, offset, datatype }
    }
}

// Each method is the MPI constructor of its name, with `self` as the old type.
impl Datatype {
    /// A predefined type, or a struct of `records.rs` as the `mpi` crate derives it.
    pub fn named(name: &'static str) -> Self {
        Self { name, numbers: Vec::new(), children: Vec::new(), count: 1, offset: 0 }
    }

    fn wrap(self, name: &'static str, numbers: Vec<usize>) -> Self {
        Self { numbers, children: vec![self], ..Self::named(name) }
    }

    pub fn contiguous(self, count: usize) -> Self {
        self.wrap("contiguous", vec![count])
    }

    pub fn vector(self, count: usize, block: usize, stride: usize) -> Self {
        self.wrap("vector", vec![count, block, stride])
    }

    pub fn hvector(self, count: usize, block: usize, stride_bytes: usize) -> Self {
        self.wrap("hvector", vec![count, block, stride_bytes])
    }

    /// From the start and the length of each block.
    pub fn indexed(self, blocks: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let (starts, lens): (Vec<_>, Vec<_>) = blocks.into_iter().unzip();
        self.wrap("indexed", [lens, starts].concat())
    }

    pub fn indexed_block(self, block: usize, starts: impl IntoIterator<Item = usize>) -> Self {
        self.wrap("indexed_block", [block].into_iter().chain(starts).collect())
    }

    /// In C order.
    pub fn subarray(self, sizes: &[usize], subsizes: &[usize], starts: &[usize]) -> Self {
        self.wrap("subarray", [sizes, subsizes, starts].concat())
    }

    pub fn resized(self, extent_bytes: usize) -> Self {
        self.wrap("resized", vec![extent_bytes])
    }

    pub fn structure(fields: impl IntoIterator<Item = Field>) -> Self {
        let fields: Vec<_> = fields.into_iter().collect();
        let lens = fields.iter().map(|field| field.len);
        let numbers = lens.chain(fields.iter().map(|field| field.offset)).collect();
        let children = fields.into_iter().map(|field| field.datatype).collect();
        Self { numbers, children, ..Self::named("struct") }
    }

    /// Passes `count` to `MPI_Pack`, in place of 1.
    pub fn times(self, count: usize) -> Self {
        Self { count, ..self }
    }

    /// Passes the address of this byte to `MPI_Pack`, in place of the start of the data.
    pub fn at_byte(self, offset: usize) -> Self {
        Self { offset, ..self }
    }
}

/// A type that has an obvious MPI datatype.
pub trait Element {
    fn datatype() -> Datatype;

    /// The type as a member of a struct.
    fn field(offset: usize) -> Field {
        Field::one(offset, Self::datatype())
    }

    /// The selected bytes of a value at `start`.
    fn runs(start: usize, runs: &mut Vec<crate::Run>)
    where
        Self: Sized,
    {
        runs.push(crate::Run { start, len: size_of::<Self>() });
    }
}

macro_rules! predefined {
    ($($number:ident)*) => {$(
        impl Element for $number {
            fn datatype() -> Datatype {
                Datatype::named(stringify!($number))
            }
        }
    )*};
}
predefined!(u8 u16 i16 u32 i32 u64 f32 f64);

impl<T: Element, const N: usize> Element for [T; N] {
    fn datatype() -> Datatype {
        T::datatype().contiguous(N)
    }

    fn field(offset: usize) -> Field {
        Field { len: N, offset, datatype: T::datatype() }
    }

    fn runs(start: usize, runs: &mut Vec<crate::Run>) {
        (0..N).for_each(|i| T::runs(start + i * size_of::<T>(), runs));
    }
}
