//! The structs of the benchmark. The MPI peer includes this file too, with its own `record!`.

record! {
    /// 49 bytes of 56.
    #[repr(C)]
    pub struct Particle {
        pub position: [f64; 3],
        pub species: u8,
        pub velocity: [f64; 3],
    }
}

record! {
    /// 7 bytes of 12.
    #[repr(C)]
    pub struct Reading {
        pub sensor: u8,
        pub value: f32,
        pub flags: u16,
    }
}

record! {
    /// 15 bytes of 16, which rustc reorders.
    pub struct Order {
        pub side: u8,
        pub price: u64,
        pub venue: u16,
        pub quantity: u32,
    }
}

record! {
    /// 13 bytes of 16.
    #[repr(C)]
    pub struct Corner {
        pub point: [f32; 3],
        pub boundary: u8,
    }
}

record! {
    /// 49 bytes of 64, with padding inside the nested structs.
    #[repr(C)]
    pub struct Triangle {
        pub id: u64,
        pub corners: [Corner; 3],
        pub material: u16,
    }
}
