//! Index files, as people save them.

mod npy;
mod other_programs;

use std::io::{self, Read};

use typerec::{read_indices, read_indices_from};

const LIST: [i64; 4] = [3, -8, 1200, 0];

fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<i64>, String> {
    read_indices_from(bytes.as_ref()).map_err(|error| error.to_string())
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let mut all = vec![marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect()];
    for text in [text, &marked] {
        all.extend([text.into(), utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
    }
    all
}

#[test]
fn every_way_to_save_a_list_gives_the_same_list() {
    let savetxt = "# halo\n3.000000000000000000e+00\n-8.000000000000000000e+00\n\
                   1.200000000000000000e+03\n0.000000000000000000e+00\n";
    let spellings = [
        savetxt,
        "3,-8,1200,0",
        "3; -8; 1200; 0;\n",
        "3 -8\t1200   0\n\n\n",
        "3,\n-8,\n\n1200,\n0,\n",
        "3 -8\n1200 0\n",
        "3\n, -8\n, 1200\n, 0\n",
        "```csv\n3,-8,1200,0\n```\n",
        "+3 −8 1200 -0\u{1a}",
        "0003 -0008 1200 0000",
        "3,\u{a0}-8,\u{a0}1200\u{a0}\n0",
        "[3, -8, 1200, 0]",
        "[\n  3,\n  -8,\n  1200,\n  0\n]\n",
        "[[3,-8],[1200,0]]",
        "{\n \"halo\": [3, -8, 1200, 0]\n}",
        "(3, -8, 1200, 0,)",
        "halo = {3, -8, 1200, 0};",
        "[   3   -8\n 1200    0]",
        "[   3.   -8. 1200.    0.]",
        "[ 3.0e+00 -8.0e+00  1.2e+03  0.0e+00]",
        "array([   3,   -8,\n       1200,    0], dtype=int32)",
        "[np.int64(3), np.int64(-8), np.int64(1200), np.int64(0)]",
        "3.000\n-8.000\n1200.000\n0.000",
        "\"3\",\"-8\",\"1200\",\"0\"",
        "['3', '-8', '1200', '0']",
        "\"3,-8,1200,0\"",
        "“3” “-8” “1200” “0”",
        "# 1 2 [\n3 # größe, 7\n-8#9\n1200\n0\n# end",
        "index\n3\n-8\n1200\n0\n",
        "\"index\"\n\"3\"\n\"-8\"\n\"1200\"\n\"0\"\n",
        "sep=;\nindex;;\n3;;\n;;\n-8;;\n1200;;\n0;;\n",
        "Halo of rank 3\n=====\n\nindex [0-based]\n3\n-8\n1200\n0\n",
        "3D mesh, Bob's run of 2024-05-01 12:30\n3 -8 1200 0",
        "East face halo indices\n3, -8, 1200, 0",
        "*****\nHalo\n*****\n    3\n-8\n1200\n0",
        "Halo\n****\n3\n-8\n1200\n0",
        "East halo\n******\n3\n-8\n1200\n0",
        "******************************\n3\n-8\n1200\n0",
        "\"Halo\"\n\"\"\n\"index\"\n3\n-8\n1200\n0",
        "Undefined cells\n3\n-8\n1200\n0",
        ",index\n,3\n,-8\n,1200\n,0",
        "\tindex\n\t3\n\t-8\n\t1200\n\t0",
        "\tHalo\n3\t-8\t1200\t0",
        "# type: matrix\n# ndim: 1\n3 -8 1200 0 #INFO",
        "```csv\n,node\n0,3\n1,-8\n2,1200\n3,0\n```\n",
        ",node\n0,3\n1,-8\n2,1200\n3,0\n",
        ",0\n17,3.0\n4,-8.0\n\n# a note\n9,1200.0 # another\n2,0.0",
        "\t0\n0\t3\n1\t-8\n2\t1200\n3\t0\n",
        "Halo,,\n,node,\na,3,\n\"b,c\",-8,\n,,\n#7,1200,\n2024-05-01,0,\n",
        "\"\",\"x\"\n\"1\",3\n\"2\",-8\n\"3\",1200\n\"4\",0\n",
        "\"\";\"x\"\n\"1\";\"3\"\n\"2\";\"-8\"\n\"3\";\"1200\"\n\"4\";\"0\"\n",
        "\"x\"\n\"1\" 3\n\"2\" -8\n\"3\" 1200\n\"4\" 0\n",
        "*Nset, nset=generated\n 3, -8, 1200, 0\n",
        "# Created by Octave\n# name: i\n# type: matrix\n# rows: 1\n# columns: 4\n 3 -8 1200 0\n",
        "Vec Object: 1 MPI process\n  type: seq\n3.\n-8.\n1200.\n0.\n",
        "4-element Vector{Int64}:\n    3\n   -8\n 1200\n    0\n",
        "索引\n[3, -8, 1200, 0]",
    ];
    for text in spellings {
        for line_end in ["\n", "\r\n", "\r", "\u{2028}"] {
            for bytes in encodings(&text.replace('\n', line_end)) {
                assert_eq!(read(&bytes).as_deref(), Ok(&LIST[..]), "{text:?} as {bytes:?}");
            }
        }
    }
    assert_eq!(read(b"Gr\xf6\xdfe\n3 # \xe9t\xe9\n-8\n1200\n0 # \xe9").as_deref(), Ok(&LIST[..]));
}

#[test]
fn lists_near_the_doubtful_ones_are_read() {
    let cases: [(&str, &[i64]); 18] = [
        ("", &[]),
        ("# nothing\n", &[]),
        ("array([], dtype=int64)", &[]),
        ("0\n1\n2\n", &[0, 1, 2]),
        ("100,200,300", &[100, 200, 300]),
        ("100,104\n108,112\n", &[100, 104, 108, 112]),
        ("0,4\n8,12\n", &[0, 4, 8, 12]),
        ("0,4,\n8", &[0, 4, 8]),
        ("[0 5\n1 9\n2 7]", &[0, 5, 1, 9, 2, 7]),
        ("[[0 4 8]\n [1 5 9]]", &[0, 4, 8, 1, 5, 9]),
        ("\t0\n\t4\n", &[0, 4]),
        ("\t0\n", &[0]),
        (",0\n0,7\n", &[7]),
        ("1 2\n3\n4\n", &[1, 2, 3, 4]),
        ("1.0e6 1.23457e6", &[1_000_000, 1_234_570]),
        ("2\n7\n9\n", &[2, 7, 9]),
        ("1e+06 120e-1 0e999999999999999999999", &[1_000_000, 12, 0]),
        ("-9223372036854775808 9223372036854775807.0", &[i64::MIN, i64::MAX]),
    ];
    for (text, list) in cases {
        assert_eq!(read(text).as_deref(), Ok(list), "{text:?}");
    }
}

#[test]
fn what_is_wrong_or_ambiguous_is_refused_with_line_and_cause() {
    let cases = [
        ("0\n1.5\n", 2, "`1.5` is not a whole number"),
        ("1.000000000000000001e+00", 1, "not a whole number"),
        ("1e-999999999999999999999", 1, "not a whole number"),
        ("0\n4\nfive\n6\n", 3, "`five` is not an integer"),
        ("0\n4\nTotal 4\n", 3, "`Total` is not an integer"),
        ("halo 0 4 8\n12\n", 1, "`halo` is not an integer; if this line is a title"),
        ("halo indices: 0\n4\n", 1, "`halo` is not an integer"),
        ("halo=0\n4\n", 1, "`halo=0` is not an integer"),
        ("x,5\n4\n", 1, "`x` is not an integer"),
        ("1O\n4\n", 1, "`1O` is not an integer"),
        ("–5\n4\n", 1, "`–5` is not an integer"),
        ("0x10\n4\n", 1, "`0x10` is not an integer"),
        ("NaN\n4\n", 1, "`NaN` is not an integer"),
        ("[null, 4]", 1, "`null` is not an integer"),
        ("index\n#N/A\n4\n", 2, "`#N/A` is not an integer"),
        ("0\n3-7\n", 2, "`3-7` is not an integer"),
        ("range(0, 8)", 1, "`range` is not an integer"),
        ("{\"count\": 2, \"halo\": [0, 4]}", 1, "`count` is not an integer"),
        ("{\"east\": [0],\n\"west\": [4]}", 2, "`west` is not an integer"),
        ("[   0    1    2 ... 1997 1998 1999]", 1, "`...` stands for entries"),
        ("array([0, 1,\n ..., 9], shape=(10,))", 2, "`...` stands for entries"),
        ("0\n9223372036854775808", 2, "does not fit in an i64"),
        ("-9223372036854775809", 1, "does not fit in an i64"),
        ("184467440737095516161", 1, "does not fit in an i64"),
        ("1e19", 1, "does not fit in an i64"),
        ("1.23457e+06", 1, "may have been rounded"),
        ("1.23E+03", 1, "may have been rounded"),
        ("9.007199254740992000e+15", 1, "may have been rounded"),
        ("0,4,,12", 1, "a value is missing"),
        (",4,8\n7,3,5\n", 1, "a value is missing"),
        ("0,4,8,\"1,200\"", 1, "`1,200` is ambiguous"),
        ("[\"1,5\", \"2,5\"]", 1, "`1,5` is ambiguous"),
        ("1,000", 1, "`1,000` is ambiguous"),
        ("12\n1,234\n", 2, "`1,234` is ambiguous"),
        ("\"1,234\"\n\"5,678\"\n", 1, "`1,234` is ambiguous"),
        ("12\n1 234\n", 2, "`1 234` is ambiguous"),
        ("12\n1'234\n", 2, "`1\\'234` is ambiguous"),
        ("12\n1\u{a0}234\n", 2, "is not an integer"),
        ("12\n1.000\n", 2, "`1.000` is ambiguous"),
        ("1,5;2,5", 1, "`1,5` is ambiguous"),
        ("4\n1,5\n8\n", 2, "`1,5` is ambiguous"),
        ("4,0\n8,0\n", 1, "`4,0` is ambiguous"),
        ("0,5\n1,9\n", 1, "a column counts the rows"),
        ("row,index\n0,5\n1,9\n2,7\n", 2, "a column counts the rows"),
        ("x\n1 5\n2 9\n", 2, "a column counts the rows"),
        ("5\t1\n9\t2\n7\t3\n", 1, "a column counts the rows"),
        ("[[0 5]\n [1 9]\n [2 7]]", 1, "a column counts the rows"),
        ("row,index\n4,5\n17,9\n", 1, "stands over 2 columns"),
        ("# mesh\nnode;owner;tag\n5;1;0\n9;1;0\n", 2, "stands over 3 columns"),
        ("3\n5 9 7\n", 1, "may be the number of entries"),
        ("[2] 5 9 7", 1, "inside and outside"),
        ("(3,)\n[5 9 7]", 2, "inside and outside"),
        ("4\n(5)\n", 2, "inside and outside"),
        ("\n[0, 4,\n8", 2, "`[` is never closed"),
        ("[0, 4)", 1, "`)` has no opening bracket"),
        ("5\n\"\"\n9\n", 2, "a value is missing"),
        ("5\n#NV\n9\n", 2, "`#NV` is not an integer"),
        ("5\n#¡REF!\n9\n", 2, "`#¡REF!` is not an integer"),
        ("#WERT!\n9\n", 1, "`#WERT!`"),
        ("\"\"\n8.0\n", 1, "a value is missing"),
        ("['', '8']", 1, "a value is missing"),
        ("node\n*****\n    8\n", 2, "overflows its field"),
        ("Nodes\n*****\n    8\n", 2, "overflows its field"),
        ("East halo\n*****\n*****\n    8\n", 3, "overflows its field"),
        ("***** Halo *****\n*****\n    8\n", 2, "overflows its field"),
        ("*****    8\n", 1, "overflows its field"),
        ("    8*****\n", 1, "overflows its field"),
        ("*****\n", 1, "overflows its field"),
        ("x\nNA\n8\n", 2, "`NA` is not an integer"),
        ("\\N\n8\n", 1, "is not an integer"),
        ("nothing\n8\n", 1, "`nothing` is not an integer"),
        ("-nan(ind)\n8\n", 1, "`-nan` is not an integer"),
        ("-1.#IND00\n8\n", 1, "`#IND00` is not an integer"),
        ("1\n⋮\n9\n", 2, "left out in print"),
        ("1.2345679e8", 1, "may have been rounded"),
        (",node\n0,\n1,8.0\n", 2, "a value is missing"),
        ("\t0\n0\t3.0\n1\t\n", 3, "a value is missing"),
        ("\"\",\"x\"\n\"1\",NA\n\"2\",8\n", 2, "`NA` is not an integer"),
        (",node\n0,3\n1,\"1,200\"\n", 3, "`1,200` is not an integer"),
        (",node\n0,3\n1,1,200\n", 3, "not a row label and one entry"),
        (",node\n0,3\n1,8\nTotal,11\n", 4, "not a row label and one entry"),
        (",0\n0,3\n,0\n0,8\n", 3, "not a row label and one entry"),
        (",0\n", 1, "text but no list"),
        ("\t0\t1\n7\t3\t8\n", 1, "2 columns beside the row labels"),
        ("\t7\n0\t3\n1\t8\n", 1, "a column counts the rows"),
        ("    0\n4   3\n17  8\n", 1, "stands over 2 columns"),
        ("2\n5 9 7\n6 3 8\n", 1, "number of entries or rows"),
        ("4 1\n5\n9\n7\n6\n", 1, "may be the shape"),
        ("no list here\n", 1, "text but no list"),
    ];
    for (text, line, cause) in cases {
        for line_end in ["\n", "\r\n", "\r"] {
            let message = read(text.replace('\n', line_end)).expect_err(text);
            assert!(message.starts_with(&format!("line {line}: ")), "{text:?}: {message}");
            assert!(message.contains(cause), "{text:?}: {message}");
        }
    }
}

#[test]
fn binary_and_damaged_files_are_refused() {
    let raw: Vec<u8> = [49_i64, 50, 51].into_iter().flat_map(i64::to_le_bytes).collect();
    assert!(read(raw).unwrap_err().contains("not text"));
    assert!(read(b"#\0\0\0$\0\0\0").unwrap_err().contains("not text"));
    assert!(read(b"\x965\n4\n").unwrap_err().contains("not an integer"));
    let cut = utf16("\u{feff}10 20", u16::to_le_bytes);
    assert!(read(&cut[..cut.len() - 1]).unwrap_err().contains("not an integer"));
}

#[test]
fn errors_name_the_file() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("fraction.txt");
    std::fs::write(&path, "1\n2.5\n").unwrap();
    let expected = format!("{}, line 2: `2.5` is not a whole number", path.display());
    assert_eq!(read_indices(&path).unwrap_err().to_string(), expected);
    let missing = read_indices("missing.txt").unwrap_err().to_string();
    assert!(missing.starts_with("missing.txt: can't read the file: "), "{missing}");
}

#[test]
fn a_chunk_may_end_anywhere() {
    let tail = "\r\n123 # é\u{2028}−456\r\n#é\r\n7.0e+00\r\n";
    for padding in 65_490..65_540 {
        let text = format!("0{}{tail}", " ".repeat(padding));
        assert_eq!(read(&text).as_deref(), Ok(&[0, 123, -456, 7][..]), "{padding}");
        assert_eq!(read(text + "#REF!").unwrap_err(), "line 6: `#REF!` is not an integer");
    }
}

#[test]
fn a_data_frame_may_span_many_chunks() {
    let list: Vec<i64> = (0..20_000).map(|row| row * 7919 % 10_007).collect();
    let rows: String =
        list.iter().zip(0..).map(|(entry, row)| format!("{row},{entry}\r\n")).collect();
    assert_eq!(read(format!(",node\r\n{rows}")), Ok(list));
    let damaged = read(format!(",node\r\n{rows}20000,")).unwrap_err();
    assert!(damaged.starts_with("line 20002: a value is missing"), "{damaged}");
    let endless = read_indices_from(b",node\n0,3\n".chain(io::repeat(b'7'))).unwrap_err();
    assert_eq!(endless.line(), Some(3));
}

#[test]
fn random_lists_survive_each_number_format() {
    let mut random = fastrand::Rng::with_seed(1);
    let formats: [fn(i64) -> String; 3] =
        [|i| format!("{i}, "), |i| format!("{:.18e}\r\n", i as f64), |i| format!("\"{i}.0\"\t")];
    for format in formats {
        let list: Vec<i64> = (0..9000).map(|_| random.i64(..) >> random.u32(11..64)).collect();
        let text: String = list.iter().map(|&index| format(index)).collect();
        assert_eq!(read(&text).as_ref(), Ok(&list));
        assert_eq!(read(utf16(&text, u16::to_be_bytes)), Ok(list));
    }
}

#[test]
fn endless_and_oversized_input_is_refused_at_once() {
    for (byte, cause) in [(b'[', "limit of 128"), (b'7', "does not fit"), (0, "not text")] {
        let message = read_indices_from(io::repeat(byte)).unwrap_err().to_string();
        assert!(message.contains(cause) && message.len() < 200, "{message}");
    }
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("sparse.txt");
    std::fs::File::create(&path).unwrap().set_len((2 << 30) + 1).unwrap();
    let refusal = read_indices(&path);
    std::fs::remove_file(path).unwrap();
    assert!(refusal.unwrap_err().to_string().ends_with("limit of 2 GiB"));
}

#[test]
#[ignore = "reads 2²⁵ numbers twice; run it with --release"]
fn the_longest_list_is_read_and_a_longer_one_refused() {
    let longest = "7\n".repeat(1 << 25);
    assert_eq!(read(&longest).map(|list| list.len()), Ok(1 << 25));
    let error = read_indices_from(longest.as_bytes().chain(&b"7"[..])).unwrap_err();
    assert!(error.to_string().starts_with("line 33554433: the list is longer than the limit"));
}
