//! The same exchanges without typerec: packed by hand, and with plain MPI datatypes.

use std::array;
use std::mem::offset_of;

use mpi::Address;
use mpi::datatype::{DynBuffer, DynBufferMut, UserDatatype};
use mpi::point_to_point::send_receive_into;
use mpi::topology::Process;
use mpi::traits::*;

use crate::Particle;

/// The two neighbours in one exchange.
pub struct Hop<'a> {
    pub to: Process<'a>,
    pub from: Process<'a>,
}

/// The inner cells that have this coordinate on `AXIS`.
#[derive(Clone, Copy)]
pub struct Plane<const AXIS: usize>(pub usize);

const PACKED_PARTICLE: usize = 49;

pub struct Rivals<const X: usize, const Y: usize, const Z: usize> {
    faces: [Vec<f64>; 2],
    particles: [Vec<[u8; PACKED_PARTICLE]>; 2],
    planes: [UserDatatype; 3],
    particle: UserDatatype,
}

impl<const X: usize, const Y: usize, const Z: usize> Rivals<X, Y, Z> {
    const STRIDES: [usize; 3] = [1, X + 2, (X + 2) * (Y + 2)];

    pub fn new() -> Self {
        let ([x, y, z], [_, row, layer]) =
            ([X, Y, Z].map(|n| n as i32), Self::STRIDES.map(|n| n as i32));
        let (double, float) = (f64::equivalent_datatype(), f32::equivalent_datatype());
        let column = UserDatatype::vector(y, 1, row, &double);
        let offsets = [
            offset_of!(Particle, id),
            offset_of!(Particle, position),
            offset_of!(Particle, species),
            offset_of!(Particle, velocity),
            offset_of!(Particle, absorbed),
        ];
        let fields = [u32::equivalent_datatype(), double, u8::equivalent_datatype(), float, double];
        Self {
            faces: Default::default(),
            particles: Default::default(),
            planes: [
                UserDatatype::heterogeneous_vector(z, 1, 8 * layer as Address, &column),
                UserDatatype::vector(z, x, layer, &double),
                UserDatatype::vector(y, x, row, &double),
            ],
            particle: UserDatatype::structured(
                &[1, 3, 1, 3, 1],
                &offsets.map(|at| at as Address),
                &fields,
            ),
        }
    }

    fn first_cell<const AXIS: usize>(plane: Plane<AXIS>) -> usize {
        (0..3).map(|axis| Self::STRIDES[axis] * if axis == AXIS { plane.0 } else { 1 }).sum()
    }

    /// Visits the start of each run of a plane, in `cells` and in the packed face, and its length.
    #[inline(always)]
    fn each_run<const AXIS: usize>(plane: Plane<AXIS>, mut visit: impl FnMut(usize, usize, usize)) {
        let (layers, rows, len) = [(Z, Y, 1), (Z, 1, X), (1, Y, X)][AXIS];
        for z in 0..layers {
            for y in 0..rows {
                let start = Self::first_cell(plane) + Self::STRIDES[1] * y + Self::STRIDES[2] * z;
                visit(start, len * (y + rows * z), len);
            }
        }
    }

    pub fn shift_by_hand<const AXIS: usize>(
        &mut self,
        cells: &mut [f64],
        [face, ghosts]: [Plane<AXIS>; 2],
        hop: &Hop<'_>,
    ) {
        let [sent, received] = self.faces.each_mut().map(|buffer| {
            let len = X * Y * Z / [X, Y, Z][AXIS];
            buffer.resize(len.max(buffer.len()), 0.0);
            &mut buffer[..len]
        });
        Self::each_run(face, |start, at, len| {
            sent[at..][..len].copy_from_slice(&cells[start..][..len])
        });
        send_receive_into(sent, &hop.to, received, &hop.from);
        Self::each_run(ghosts, |start, at, len| {
            cells[start..][..len].copy_from_slice(&received[at..][..len]);
        });
    }

    pub fn shift_by_datatype<const AXIS: usize>(
        &self,
        cells: &mut [f64],
        [face, ghosts]: [Plane<AXIS>; 2],
        hop: &Hop<'_>,
    ) {
        assert_eq!(cells.len(), (X + 2) * (Y + 2) * (Z + 2));
        let (cells, plane) = (cells.as_mut_ptr(), self.planes[AXIS].as_ref());
        // SAFETY: the caller names two different planes of the block.
        let (face, mut ghosts) = unsafe {
            let face = DynBuffer::from_raw(cells.add(Self::first_cell(face)), 1, plane);
            (face, DynBufferMut::from_raw(cells.add(Self::first_cell(ghosts)), 1, plane))
        };
        send_receive_into(&face, &hop.to, &mut ghosts, &hop.from);
    }

    pub fn pass_by_hand(&mut self, leaving: &[Particle], arriving: &mut [Particle], hop: &Hop<'_>) {
        let [sent, received] = &mut self.particles;
        sent.resize(leaving.len(), [0; PACKED_PARTICLE]);
        received.resize(arriving.len(), [0; PACKED_PARTICLE]);
        for (particle, bytes) in leaving.iter().zip(sent.iter_mut()) {
            bytes[..4].copy_from_slice(&particle.id.to_ne_bytes());
            bytes[4..28].copy_from_slice(particle.position.map(f64::to_ne_bytes).as_flattened());
            bytes[28] = particle.species;
            bytes[29..41].copy_from_slice(particle.velocity.map(f32::to_ne_bytes).as_flattened());
            bytes[41..].copy_from_slice(&particle.absorbed.to_ne_bytes());
        }
        send_receive_into(sent.as_flattened(), &hop.to, received.as_flattened_mut(), &hop.from);
        for (particle, bytes) in arriving.iter_mut().zip(received.iter()) {
            *particle = Particle {
                id: u32::from_ne_bytes(bytes[..4].as_chunks().0[0]),
                position: array::from_fn(|i| f64::from_ne_bytes(bytes[4..28].as_chunks().0[i])),
                species: bytes[28],
                velocity: array::from_fn(|i| f32::from_ne_bytes(bytes[29..41].as_chunks().0[i])),
                absorbed: f64::from_ne_bytes(bytes[41..].as_chunks().0[0]),
            };
        }
    }

    pub fn pass_by_datatype(&self, leaving: &[Particle], arriving: &mut [Particle], hop: &Hop<'_>) {
        let (particle, count) = (self.particle.as_ref(), arriving.len() as i32);
        // SAFETY: the datatype has the fields of a `Particle`, and ends where the struct does.
        let (leaving, mut arriving) = unsafe {
            let leaving = DynBuffer::from_raw(leaving.as_ptr(), leaving.len() as i32, particle);
            (leaving, DynBufferMut::from_raw(arriving.as_mut_ptr(), count, particle))
        };
        send_receive_into(&leaving, &hop.to, &mut arriving, &hop.from);
    }
}
