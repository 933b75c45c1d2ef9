//! Files as other programs write them.

use typerec::{StaticList, layout, read_indices};

use super::read;

const HALO: [i64; 8] = [3, 8, 103, 108, 203, 208, 303, 308];

fn sample(name: &str) -> Result<Vec<i64>, String> {
    let path = format!("{}/tests/trees/index_files/samples/{name}", env!("CARGO_MANIFEST_DIR"));
    read_indices(path).map_err(|error| error.to_string())
}

#[test]
fn the_samples_are_read_or_refused_with_their_cause() {
    for name in ["np_int64.npy", "pd_index.csv", "pd_series_tab.tsv"] {
        assert_eq!(sample(name), Ok(HALO.to_vec()), "{name}");
    }
    assert_eq!(sample("jl_float.txt"), Ok(vec![3, 100_000, 1_000_000, 1_234_567, 1_234_570]));
    let refused = [
        ("abq_generate_inst.inp", "line 1: this is an Abaqus"),
        ("foam_cellset", "line 1: this is an OpenFOAM"),
        ("gf_overflow_first.txt", "line 1: `*****` is how Fortran"),
        ("gmx_one.ndx", "line 1: this is a GROMACS"),
        ("octave_int32.txt", "line 3: this is an Octave"),
        ("pd_first_missing.csv", "line 2: a value is missing"),
        ("petsc_is_one.txt", "line 1: this is the output of a PETSc"),
    ];
    for (name, cause) in refused {
        let message = sample(name).expect_err(name);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_macro_reads_arrays_and_data_frames() {
    let array = layout![file("tests/trees/index_files/samples/np_int64.npy")];
    let frame = layout![file("tests/trees/index_files/samples/pd_index.csv")];
    assert_eq!(Vec::from_iter(array.tree().flatten()), HALO);
    assert_eq!(Vec::from_iter(frame.tree().flatten()), HALO);
}

#[test]
fn a_known_format_is_refused_by_name() {
    let cases: &[(&[u8], &str)] = &[
        (b"PK\x03\x04\x2d\0", ".npz"),
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
        (b"MATLAB 5.0 MAT-file, Platform: posix", ".mat"),
        (b"\x1f\x8b\x08\0", "compressed"),
        (b"\x80\x04\x95", "pickle"),
        (b"%%MatrixMarket matrix array integer general\n2 1\n5\n9\n", "MatrixMarket"),
        (b"# name: i\n# type: double_range\n# base, limit, increment\n3 21 2\n", "Octave"),
        (b"# name: i\n# type: sparse matrix\n# nnz: 1\n# rows: 9\n4 1 7\n", "Octave"),
        (b"# name: i\n# type: scalar\n3\n\n# name: j\n# type: scalar\n4\n", "Octave"),
        (b"** east\r\n*ELSET,ELSET=A,GENERATE\r\n3,21,2\r\n", "Abaqus"),
        (b"*Element, type=T3D2\n7, 3, 8, 9\n", "Abaqus"),
        (b"*Nset, nset=A\n3, 8, 9\n*Nset, nset=B\n4\n", "Abaqus"),
        (b"*SET_NODE_LIST\n1\n3 8 103\n", "LS-DYNA"),
        (b"SET 1 = 3 THRU 9\n12\n", "Nastran"),
        (b"CMBLOCK,HALO,NODE,2\n(8i10)\n3 8\n", "Ansys"),
        (b"[ System ]\n3\n[ Water ]\n8\n", "GROMACS"),
        (b"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n", "Gmsh"),
        (b"# vtk DataFile Version 3.0\nhalo\nASCII\nPOINTS 1 int\n3 8 9\n", "VTK"),
        (b"<?xml version=\"1.0\"?>\n<VTKFile>\n3 8\n</VTKFile>\n", "VTK"),
        (b"ITEM: TIMESTEP\n100\n", "LAMMPS"),
        (b"HDF5 \"halo.h5\" {\nDATA {\n(0): 3, 8\n}\n}\n", "HDF5"),
        (b"&HALO\n IDX= 3, 2*8,\n /\n", "namelist"),
        (b" [1]   3   8 103\n", "as R prints"),
        (b"i =\n\n  Columns 1 through 2\n\n 3 8\n\n  Column 3\n\n 9\n", "as MATLAB prints"),
        (b"4    3\n9    8\ndtype: int64\n", "as pandas prints"),
        (b"2x2 Matrix{Float64}:\n 3.0 8.0\n 9.0 1.23457e6\n", "as Julia prints"),
    ];
    for (bytes, name) in cases {
        let message = read(bytes).expect_err(name);
        assert!(message.contains("this is ") && message.contains(name), "{name}: {message}");
    }
    for text in ["[ 3 8 ]\n[ 9 1.5 ]\n", "[ nan 3 ]\n", "Exported from Gmsh\n1.5\n"] {
        assert!(!read(text).unwrap_err().contains("this is "), "{text:?}");
    }
}
