//! The sources of the crates that are timed.

pub struct Case {
    pub name: &'static str,
    pub contents: &'static str,
    pub source: String,
    /// The case that it is compared with.
    pub peer: &'static str,
}

/// Packs with a list, and checks the result against its tree.
const EXERCISE: &str = "
use typerec::prelude::*;

fn exercise(list: impl StaticList, len: usize) -> bool {
    assert_eq!(list.len(), len);
    // The faces of the largest grids are built, but not run.
    if let Some(highest @ ..10_000_000) = list.tree().highest() {
        let data: Vec<i64> = (0..=highest).collect();
        assert!(list.tree().flatten().eq(list.pack_to_vec(&data).unwrap()));
    }
    list.is_optimal()
}
";

const NESTED: &str = "
#[derive(Layout)]
struct Body<T, const N: usize> { position: [T; N], kind: u8, mass: T }

#[derive(Layout)]
struct Particle<T> { id: u32, body: Body<T, 3>, flags: u16, velocity: [T; 3] }
";

pub fn all() -> Vec<Case> {
    let case = |name, contents, source, peer| Case { name, contents, source, peer };
    let plain =
        "fn main() { let data: Vec<i64> = (0..100).collect(); println!(\"{}\", data.len()); }";
    let triangle = "for i in 0..N { for j in i..N { N * i + j } }";
    let band = "for i in 0..N { for j in 0..N { if j + 3 >= i && j <= i + 3 { N * i + j } } }";
    let table = format!("const TABLE: [u32; 20_000] = {:?};", scattered(20_000));
    let blocks = "for i in TABLE { 3 * i..3 * i + 3 }";
    vec![
        case("plain", "No layout", plain.to_owned(), "plain"),
        case(
            "literals",
            "A 128x128 face, a 200-row triangle and 10,000 scattered, all proved",
            literals(),
            "plain",
        ),
        case(
            "constants",
            "A face, a 48-entry table and a nested generic struct, all proved",
            constants(),
            "plain",
        ),
        case("face_8", "A face of 8³, over a constant", face(8), "plain"),
        case("face_1024", "A face of 1024³, over a constant", face(1024), "face_8"),
        case(
            "triangle",
            "A triangle of 1,000 rows, over a constant",
            one("const N: usize = 1000;", triangle, 500_500),
            "plain",
        ),
        case(
            "generic_face",
            "A face of 1024³, over a generic `Self::N`",
            generic(FACE, 1024, 1022 * 1022),
            "plain",
        ),
        case(
            "generic_triangle",
            "A triangle of 1,000 rows, over a generic `Self::N`",
            generic(triangle, 1000, 500_500),
            "plain",
        ),
        case(
            "band",
            "A band of 1,000 rows by `if`, over a constant",
            one("const N: usize = 1000;", band, 6988),
            "plain",
        ),
        case("table", "Blocks at a constant table of 20,000", one(&table, blocks, 60_000), "plain"),
        case(
            "with_serde",
            "100 derives of `Serialize` and `Deserialize`",
            structs("serde::Serialize, serde::Deserialize", ""),
            "with_serde",
        ),
        case("derives", "100 derives of `Layout`", structs("typerec::Layout", ""), "with_serde"),
        case(
            "derives_used",
            "The same, each packed and unpacked",
            structs("typerec::Layout", ROUND_TRIP),
            "with_serde",
        ),
    ]
}

fn scattered(len: usize) -> Vec<u32> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..len).map(|_| rng.u32(..1_000_000)).collect()
}

fn literals() -> String {
    let list = scattered(10_000);
    format!(
        "{EXERCISE} fn main() {{
            assert!(exercise(layout![for z in 1..129 {{ for y in 1..129 {{ 128 + 130 * (y + 130 * z) }} }}], 16_384));
            assert!(exercise(layout![for i in 0..200 {{ for j in i..200 {{ 200 * i + j }} }}], 20_100));
            assert!(exercise(layout!{list:?}, 10_000));
        }}"
    )
}

const FACE: &str = "for z in 1..N - 1 { for y in 1..N - 1 { N - 2 + N * (y + N * z) } }";

fn constants() -> String {
    let table = scattered(48);
    format!(
        "{EXERCISE} {NESTED} const N: usize = 130; const TABLE: [u32; 48] = {table:?};
        fn main() {{
            assert!(exercise(layout![{FACE}], 16_384));
            assert!(exercise(layout![const TABLE], 48));
            assert!(Particle::<f64>::IS_OPTIMAL);
            let body = Body {{ position: [1.0; 3], kind: 2, mass: 3.0 }};
            let particle = Particle {{ id: 4, body, flags: 5, velocity: [6.0_f64; 3] }};
            let packed = particle.pack(&mut [0; 63]).unwrap();
            assert_eq!(Particle::<f64>::TREE.len(), packed as u64);
        }}"
    )
}

fn face(size: usize) -> String {
    let len = (size - 2).pow(2);
    format!(
        "{EXERCISE} const N: usize = {size}; fn main() {{ assert!(exercise(layout![{FACE}], {len})); }}"
    )
}

fn one(constants: &str, list: &str, len: usize) -> String {
    format!("{EXERCISE} {constants} fn main() {{ exercise(layout![{list}], {len}); }}")
}

/// Like [`one`], with the `N` of `list` as an associated constant of a generic type.
fn generic(list: &str, n: usize, len: usize) -> String {
    let list = list.replace('N', "Self::N");
    format!(
        "use typerec::prelude::*;
        struct Grid<const SIDE: usize>;
        impl<const SIDE: usize> Grid<SIDE> {{
            const N: usize = SIDE;
            fn exercise() {{
                let list = layout![{list}];
                assert_eq!(list.len(), {len});
                if let Some(highest @ ..10_000_000) = list.tree().highest() {{
                    let data: Vec<i64> = (0..=highest).collect();
                    assert!(list.tree().flatten().eq(list.pack_to_vec(&data).unwrap()));
                }}
            }}
        }}
        fn main() {{ Grid::<{n}>::exercise() }}"
    )
}

const ROUND_TRIP: &str = "{
    let (mut value, mut bytes) = (NAME::default(), [0; 512]);
    let written = typerec::Layout::pack(&value, &mut bytes).unwrap();
    assert_eq!(typerec::Layout::unpack(&mut value, &bytes).unwrap(), written);
}";

/// 100 structs of 3 to 10 fields, with `usage` in `main` for each `NAME`.
fn structs(derives: &str, usage: &str) -> String {
    const TYPES: [&str; 9] =
        ["u8", "u16", "u32", "i64", "f32", "f64", "bool", "[f64; 3]", "[u8; 4]"];
    let mut rng = fastrand::Rng::with_seed(2);
    let (mut items, mut main) = (String::new(), String::new());
    for name in (0..100).map(|number| format!("Record{number}")) {
        let fields: String = (0..rng.usize(3..=10))
            .map(|field| format!("pub field_{field}: {}, ", TYPES[rng.usize(..TYPES.len())]))
            .collect();
        items += &format!("#[derive(Default, {derives})] pub struct {name} {{ {fields} }}\n");
        main += &usage.replace("NAME", &name);
    }
    format!("#![allow(dead_code)]\n{items}fn main() {{ {main} }}")
}
