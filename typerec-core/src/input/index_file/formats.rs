//! The file formats that are recognized only to be refused by name, with advice.
//!
//! For example, a file that starts with `%%MatrixMarket` has a line of sizes above its entries,
//! which would pass for two more entries. To recognize another format, add a row to [`FORMATS`].

use std::vec::Vec;

use Signature::{Hint, Line, Magic};

use super::error::{Cause, IndexFileError};

/// Text signatures are looked for in this many lines and bytes at the start of a file.
const SEARCHED_LINES: u64 = 64;
const SEARCHED_BYTES: usize = 4096;

/// A format, as the message "this is {name}; {advice}" describes it.
#[derive(Debug)]
pub(super) struct Format {
    pub name: &'static str,
    pub advice: &'static str,
    signatures: &'static [Signature],
}

/// How a file shows its format. See [`starts_with`] for the syntax of patterns.
#[derive(Debug)]
enum Signature {
    /// The first bytes of a binary file.
    Magic(&'static [u8]),
    /// A pattern for the start of a line. The file is refused even if it parses as a list,
    /// because not all of its numbers are entries.
    Line(&'static str),
    /// Like `Line`, but it only explains why a file did not parse. Use it where some files of the
    /// format are plain lists, or where a title could match by chance.
    Hint(&'static str),
}

const EXPORT: &str = "export the indices alone, as text or with numpy.save";
const KEEP_ONE_SET: &str = "keep only the members of one set, with any range written out";

pub(super) const OCTAVE: Format = Format {
    name: "an Octave data file",
    advice: "write one variable with dlmwrite(file, indices(:), \"precision\", \"%d\")",
    signatures: &[
        Magic(b"Octave-1-"),
        Line("# type: ~\n# ndims:"),
        Line("# type: ~range\n# base"),
        Line("# type: ~ matrix\n# nnz:"),
        Line("# type: ~ matrix\n# rows:"),
        Line("# type: ~ matrix\n# size:"),
    ],
};

#[inline]
const fn row(name: &'static str, advice: &'static str, signatures: &'static [Signature]) -> Format {
    Format { name, advice, signatures }
}

/// The first format that matches names the file.
#[rustfmt::skip]
static FORMATS: &[Format] = &[
    row("a zip archive, such as .npz, .xlsx or .ods", "save one array with numpy.save, or one column as CSV",
        &[Magic(b"PK\x03\x04"), Magic(b"PK\x05\x06")]),
    row("an .xls workbook or another Office file", "save one column as CSV", &[Magic(b"\xd0\xcf\x11\xe0")]),
    row("a compressed file (gzip, bzip2, xz or zstd)", "decompress it, or export the indices as text if it is R's .rds or .RData",
        &[Magic(b"\x1f\x8b"), Magic(b"BZh91AY"), Magic(b"\xfd7zXZ"), Magic(b"\x28\xb5\x2f\xfd")]),
    row("a MATLAB .mat file", "save the indices with writematrix",
        &[Magic(b"MATLAB 5.0 MAT-file"), Magic(b"MATLAB 7.3 MAT-file")]),
    row("an HDF5 file", EXPORT, &[Magic(b"\x89HDF"), Magic(b"HDF5-based Julia"), Hint("HDF5 \"~{")]),
    row("a NetCDF file", EXPORT, &[Magic(b"CDF\x01"), Magic(b"CDF\x02"), Magic(b"CDF\x05"), Hint("netcdf ~{")]),
    row("a Parquet or Arrow file", EXPORT, &[Magic(b"PAR1\x15"), Magic(b"ARROW1\0")]),
    row("a Python pickle", EXPORT,
        &[Magic(b"\x80\x02"), Magic(b"\x80\x03"), Magic(b"\x80\x04"), Magic(b"\x80\x05")]),
    OCTAVE,
    row("a MatrixMarket file", "keep only the indices, without the banner and the line of sizes",
        &[Line("%%MatrixMarket"), Line("%MatrixMarket")]),
    row("the output of a PETSc viewer", "print only the indices, as ISGetIndices gives them",
        &[Magic(b"\0\x12\x7b"), Line("IS Object:"), Line("Number of indices in set ~\n0 "), Hint("Vec Object:"), Hint("Mat Object:")]),
    row("an LS-DYNA keyword file", KEEP_ONE_SET, &[Line("*KEYWORD"), Line("*SET_")]),
    row("an Abaqus input file", KEEP_ONE_SET,
        &[Line("*@~, generate"), Line("*@~,generate"), Line("*Node\n"), Line("*Node,"), Line("*Element,"),
          Hint("*Heading"), Hint("*Nset"), Hint("*Elset")]),
    row("a Nastran input file", KEEP_ONE_SET, &[Line("SET~ THRU "), Hint("BEGIN BULK")]),
    row("an Ansys archive", KEEP_ONE_SET, &[Hint("CMBLOCK,"), Hint("NBLOCK,"), Hint("/COM,ANSYS")]),
    row("a GROMACS index file", "keep only the numbers of one group, which count from 1", &[Hint("[ @~ ]\n~ "), Hint("[ @~ ]\n~\n")]),
    row("an OpenFOAM file", "keep only the list in round brackets, without the count above it", &[Hint("FoamFile")]),
    row("a Gmsh mesh", EXPORT, &[Line("$MeshFormat"), Hint("$Nodes"), Hint("$Elements")]),
    row("a VTK file", EXPORT, &[Line("# vtk DataFile"), Hint("<VTKFile")]),
    row("a LAMMPS file", EXPORT, &[Line("ITEM: TIMESTEP"), Line("ITEM: NUMBER OF"), Hint("LAMMPS data file"), Hint("~ atom types\n")]),
    row("a PLY, Medit or SU2 mesh", EXPORT, &[Hint("ply\nformat "), Hint("MeshVersionFormatted"), Hint("NDIME=")]),
    row("an XML or HTML file", EXPORT, &[Hint("<?xml"), Hint("<!DOCTYPE"), Hint("<html"), Hint("<table")]),
    row("a Fortran namelist", "write the array alone, with the format '(i0)'", &[Hint("&@")]),
    row("a value as R prints it", "save it with write.csv", &[Hint("[1] "), Hint("c("), Hint("[,1]")]),
    row("a value as MATLAB prints it", "save it with writematrix", &[Hint("Columns 1 through "), Hint("1.0e+~ *\n")]),
    row("a Series as pandas prints it", "save it with to_csv", &[Hint("dtype: "), Hint("Name: ~dtype: "), Hint("Length: ~dtype: ")]),
    row("a matrix as Julia prints it, rounded to six digits", "save it with writedlm",
        &[Line("~ Matrix{Float^e6"), Line("~ Matrix{Float^e7")]),
];

/// Refuses a file whose first bytes are those of a known binary format.
#[inline]
pub(super) fn refuse_binary(start: &[u8]) -> Result<(), Cause> {
    let matches = |signature: &_| matches!(signature, Magic(magic) if start.starts_with(magic));
    let format = FORMATS.iter().find(|format| format.signatures.iter().any(matches));
    format.map_or(Ok(()), |format| Err(Cause::Format(format)))
}

/// The start of a text file, in which signatures are looked for.
pub(super) struct Head(Vec<u8>);

impl Head {
    #[inline]
    pub fn of(text: &str) -> Self {
        Self(text.as_bytes()[..text.len().min(SEARCHED_BYTES)].into())
    }

    /// The error that names the file's format, if it has a known one. Hints count only if the file
    /// has already failed to parse.
    #[inline]
    pub fn refusal(&self, with_hints: bool) -> Option<IndexFileError> {
        FORMATS.iter().find_map(|format| {
            let line = format.signatures.iter().find_map(|signature| match signature {
                Line(pattern) => self.find(pattern),
                Hint(pattern) if with_hints => self.find(pattern),
                _ => None,
            })?;
            Some(Cause::Format(format).at(line))
        })
    }

    /// The number of the first line that starts with `pattern`, after any indentation.
    #[inline]
    fn find(&self, pattern: &str) -> Option<u64> {
        let mut rest = &self.0[..];
        for number in 1..=SEARCHED_LINES {
            let indent = rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
            if starts_with(&rest[indent..], pattern.as_bytes()) {
                return Some(number);
            }
            rest = &rest[rest.iter().position(|&byte| byte == b'\n')? + 1..];
        }
        None
    }
}

/// Whether `text` starts with `pattern`, in either case. In a pattern, `@` stands for one letter,
/// `~` for any text within a line, and `^` for any text at all.
#[inline]
fn starts_with(text: &[u8], pattern: &[u8]) -> bool {
    match (pattern, text) {
        ([], _) => true,
        ([wildcard @ (b'~' | b'^'), pattern @ ..], _) => {
            let most = text.iter().take_while(|&&byte| byte != b'\n' || *wildcard == b'^').count();
            (0..=most).any(|skipped| starts_with(&text[skipped..], pattern))
        }
        ([b'@', pattern @ ..], [byte, text @ ..]) => {
            byte.is_ascii_alphabetic() && starts_with(text, pattern)
        }
        ([expected, pattern @ ..], [byte, text @ ..]) => {
            expected.eq_ignore_ascii_case(byte) && starts_with(text, pattern)
        }
        (_, []) => false,
    }
}

/// Whether a comment opens a variable of an Octave data file. The scanner asks this below the first
/// entry, since a second variable may start anywhere in the file.
#[inline]
pub(super) fn opens_octave_variable(comment: &str) -> bool {
    ["# type: ~matrix\n", "# type: ~scalar\n", "# type: ~range\n", "# type: bool\n"]
        .iter()
        .any(|pattern| starts_with(comment.as_bytes(), pattern.as_bytes()))
}
