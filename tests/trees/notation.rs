//! The notation, pinned by fixed examples.

use typerec::{CostModel, Tree};

fn tree(text: &str) -> Tree {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn refusal(text: &str) -> String {
    text.parse::<Tree>().unwrap_err().to_string()
}

#[test]
fn each_node_has_its_spelling_meaning_and_cost() {
    let examples: [(&str, &[i64], u64); 13] = [
        ("con(0)", &[], 6),
        ("con(3)", &[0, 1, 2], 6),
        ("vec(3,-4,con(2))", &[0, 1, -4, -3, -8, -7], 12),
        ("idx(3,<7,-2,7>,con(1))", &[7, -2, 7], 15),
        ("strc(2,<0,10>,<con(2),vec(2,3,con(1))>)", &[0, 1, 10, 13], 28),
        ("vecbuc(4,4,1,<4,2,3,1>,con(1))", &[0, 1, 2, 3, 4, 5, 8, 9, 10, 12], 16),
        ("idxbuc(2,3,<20,1>,<1,2>,con(2))", &[20, 21, 1, 2, 4, 5], 16),
        ("vec(0,5,con(2))", &[], 12),
        ("idx(0,<>,con(2))", &[], 12),
        ("strc(0,<>,<>)", &[], 6),
        ("vecbuc(2,10,1,<0,2>,con(1))", &[10, 11], 14),
        ("idxbuc(0,1,<>,<>,con(1))", &[], 12),
        ("idx(1,<-9223372036854775808>,con(1))", &[i64::MIN], 13),
    ];
    for (text, displacements, cost) in examples {
        let tree = tree(text);
        assert_eq!(tree.to_string(), text);
        assert_eq!(tree.flatten().collect::<Vec<_>>(), displacements, "{text}");
        assert_eq!(tree.cost(&CostModel::default()), cost, "{text}");
    }
}

#[test]
fn the_alternate_form_indents_each_level() {
    let tree = tree("vec(8,100,strc(2,<0,9>,<idx(2,<3,8>,con(1)),con(4)>))");
    let indented = "\
vec(8,100,
  strc(2,<0,9>,<
    idx(2,<3,8>,
      con(1)),
    con(4)>))";
    assert_eq!(format!("{tree:#}"), indented);
    assert_eq!(indented.parse(), Ok(tree));
}

#[test]
fn white_space_and_trailing_commas_are_free() {
    let loose = " strc ( 2 , < +0 , 3 , > ,\r\n\t< con(1) , con(2) , > ) \n";
    assert_eq!(tree(loose).to_string(), "strc(2,<0,3>,<con(1),con(2)>)");
}

#[test]
fn errors_give_the_place_and_the_cause() {
    let node = "expected con, vec, idx, strc, vecbuc or idxbuc";
    let cases = [
        ("", 1, format!("{node}, found the end of the text")),
        ("vector(1,1,con(1))", 1, format!("{node}, found `vector`")),
        ("\u{feff}con(1)", 1, format!("{node}, found `\\u{{feff}}`")),
        ("con(1", 6, "expected `)`, found the end of the text".into()),
        ("con(1.5)", 5, "expected an integer, found `1.5`".into()),
        ("con(-1)", 5, "a count can't be negative, found `-1`".into()),
        ("con(1) con(2)", 8, "expected nothing after the tree, found `con`".into()),
        ("con(9223372036854775808)", 5, "`9223372036854775808` does not fit in an i64".into()),
        ("idx(2,⟨1,2⟩,con(1))", 7, "expected `<`, found `⟨`".into()),
        ("idx(2,<1 2>,con(1))", 10, "expected `,` or `>`, found `2`".into()),
        ("idx(3, <1,2>,con(1))", 8, "the count is 3, but the list of indices has 2".into()),
        (
            "strc(1,<0>,<con(1),con(1)>)",
            12,
            "the count is 1, but the list of children has 2".into(),
        ),
        ("vecbuc(1,1,1,<-2>,con(1))", 15, "a bucket size can't be negative, found `-2`".into()),
        (
            "vec(1,1,vec(9223372036854775807,0,con(2)))",
            9,
            "the number of displacements overflows i64".into(),
        ),
    ];
    for (text, column, cause) in cases {
        assert_eq!(refusal(text), format!("line 1, column {column}: {cause}"));
    }
    assert!(refusal("vec(2,8,\n  vec(2,\n  x").starts_with("line 3, column 3: "));
}

#[test]
fn displacements_that_overflow_are_refused() {
    for text in [
        "idx(2,<-9223372036854775808,9223372036854775807>,con(1))",
        "idx(1,<9223372036854775807>,con(2))",
        "vec(3,9223372036854775807,con(1))",
        "idxbuc(1,9223372036854775807,<0>,<9223372036854775807>,con(1))",
    ] {
        assert!(refusal(text).ends_with("overflows i64"), "{text}");
    }
}

#[test]
fn nesting_stops_at_the_limit() {
    let nest = |levels: usize| "vec(1,0,".repeat(levels - 1) + "con(1)" + &")".repeat(levels - 1);
    assert_eq!(tree(&nest(128)).flatten().collect::<Vec<_>>(), [0]);
    assert!(refusal(&nest(129)).ends_with("limit of 128 levels"));
    assert!(refusal(&"strc(1,<0>,<".repeat(1_000_000)).ends_with("limit of 128 levels"));
    for bracket in ["(", "<", "["] {
        assert!(refusal(&bracket.repeat(1_000_000)).starts_with("line 1, column 1: expected"));
    }
}

#[test]
fn a_count_reserves_nothing_and_a_long_token_is_cut() {
    assert!(refusal("idx(9223372036854775807,<1>,con(1))").ends_with("indices has 1"));
    assert!(refusal(&format!("con({})", "9".repeat(100_000))).len() < 100);
}
