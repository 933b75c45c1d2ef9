//! Which names around an expression form are generic.
//!
//! Stable Rust has no spelling of `Self::N` or `rows(N)` that gives a `StaticList` where the name is
//! concrete and still compiles where it is generic, and a macro's tokens don't say which it is. So the
//! headers of the enclosing items are looked up in the source file. This only picks between two routes
//! to the same list: a wrong answer costs that trait, or is an error from rustc.

use proc_macro2::{Ident, Span};

/// The generic parameters in scope, including `Self` if it depends on any.
pub enum Scope {
    Known(Vec<String>),
    /// The call is in a `macro_rules!`, or has no file. These are the parameters of the headers that
    /// could be seen, of which some may be spelled `$name`.
    Partial(Vec<String>),
}

impl Scope {
    pub fn at_call_site() -> Self {
        source_before_call().map_or(Self::Partial(Vec::new()), |source| Self::after(&source))
    }

    /// The scope at the end of `source`.
    fn after(source: &str) -> Self {
        let headers = open_headers(source);
        let names =
            headers.iter().flat_map(|header| parameters(header)).map(str::to_owned).collect();
        let is_in_macro = headers.iter().flatten().any(|&token| token == "macro_rules");
        if is_in_macro { Self::Partial(names) } else { Self::Known(names) }
    }

    /// Whether `name` is generic. Without all headers, `Self` and names like `T` or `N1` count as such,
    /// and so does one that is only ever a parameter in its own file or in that of the call.
    pub fn is_generic(&self, name: &Ident) -> bool {
        let text = name.to_string();
        match self {
            Self::Known(names) => names.contains(&text),
            Self::Partial(names) => {
                text == "Self"
                    || matches!(text.trim_end_matches(char::is_numeric).as_bytes(), [b'A'..=b'Z'])
                    || names.contains(&text)
                    || may_be_passed_for(&text, names)
                    || is_only_parameter(&text, &sources(name.span()))
            }
        }
    }
}

/// Whether the call as it was written lacks `name`, and has a `$name` that is one of `parameters`.
fn may_be_passed_for(name: &str, parameters: &[String]) -> bool {
    let call = Span::call_site().source_text().unwrap_or_default();
    let written = tokens(&call);
    !written.contains(&name)
        && parameters.iter().any(|known| known.starts_with('$') && written.contains(&&**known))
}

/// The text of the file that holds `span`, and of the one that holds the call.
fn sources(span: Span) -> String {
    let spans = proc_macro::is_available().then(|| [span.unwrap(), proc_macro::Span::call_site()]);
    let mut files = Vec::from_iter(spans.iter().flatten().filter_map(proc_macro::Span::local_file));
    files.dedup();
    files.iter().filter_map(|file| std::fs::read_to_string(file).ok()).collect()
}

/// Whether some header in `source` has `name` as a parameter, while no item or import has that name.
fn is_only_parameter(name: &str, source: &str) -> bool {
    const ITEMS: [&str; 8] = ["struct", "enum", "union", "type", "mod", "fn", "const", "static"];
    let tokens = tokens(source);
    let mut is_parameter = false;
    for statement in tokens.split(|&token| token == ";").filter(|tokens| tokens.contains(&name)) {
        if statement.iter().skip_while(|&&token| token != "use").any(|&token| token == name) {
            return false;
        }
        for header in statement.split(|&token| token == "{" || token == "}") {
            if parameters(header).contains(&name) {
                is_parameter = true;
            } else if (1..header.len()).any(|at| {
                header[at] == name
                    && ITEMS.contains(&header[at - 1])
                    && angle_depth(&header[..at]) == 0
            }) {
                return false;
            }
        }
    }
    is_parameter
}

fn source_before_call() -> Option<String> {
    let call = proc_macro::is_available().then(proc_macro::Span::call_site)?;
    let mut source = std::fs::read_to_string(call.local_file()?).ok()?;
    let line: usize =
        source.split_inclusive('\n').take(call.line().checked_sub(1)?).map(str::len).sum();
    let column = source[line..].char_indices().nth(call.column().checked_sub(1)?)?.0;
    // The file of a doctest is not what rustc compiles.
    let rest = source.split_off(line + column);
    rest.starts_with(call.source_text()?.lines().next()?).then_some(source)
}

/// For each bracket that is open at the end of `source`, the tokens of the statement that it is in.
fn open_headers(mut source: &str) -> Vec<Vec<&str>> {
    let (mut headers, mut current) = (Vec::new(), Vec::new());
    while let Some(token) = next_token(&mut source) {
        match token {
            "(" | "[" | "{" => headers.push(std::mem::take(&mut current)),
            ")" | "]" => current = headers.pop().unwrap_or_default(),
            // Braces end a statement, unless they are a const argument.
            "}" => {
                current = headers
                    .pop()
                    .filter(|header| angle_depth(header) > 0 && header.contains(&"fn"))
                    .unwrap_or_default()
            }
            ";" => current.clear(),
            _ => current.push(token),
        }
    }
    headers
}

fn angle_depth(tokens: &[&str]) -> isize {
    tokens.iter().map(|&token| isize::from(token == "<") - isize::from(token == ">")).sum()
}

/// The generic names that the header of a function, an impl or a trait declares.
fn parameters<'a>(header: &[&'a str]) -> Vec<&'a str> {
    let keyword = header.iter().position(|token| ["fn", "impl", "trait"].contains(token));
    let (generics, is_self_generic) = match &header[keyword.unwrap_or(header.len())..] {
        ["fn", _, rest @ ..] => (rest, false),
        ["trait", _, rest @ ..] => (rest, true),
        // `Self` is also generic over a lifetime that is elided.
        ["impl", rest @ ..] => {
            (rest, rest.starts_with(&["<"]) || rest.contains(&"'") || rest.contains(&"&"))
        }
        _ => return Vec::new(),
    };
    let (mut names, mut depth) = (Vec::from_iter(is_self_generic.then_some("Self")), 0);
    for pair in generics.windows(2) {
        depth += angle_depth(&pair[..1]);
        match (depth, pair[0]) {
            (0, _) => break,
            (1, "<" | "," | "const") => names.push(pair[1]),
            _ => {}
        }
    }
    names
}

fn tokens(mut source: &str) -> Vec<&str> {
    std::iter::from_fn(|| next_token(&mut source)).collect()
}

/// Takes the next word, literal or symbol off `source`, passing over spaces and comments.
fn next_token<'a>(source: &mut &'a str) -> Option<&'a str> {
    loop {
        let text = source.trim_start();
        let (token, rest) = text.split_at_checked(token_len(text)?)?;
        *source = rest;
        if !token.starts_with("//") && !token.starts_with("/*") {
            return Some(token);
        }
    }
}

fn token_len(text: &str) -> Option<usize> {
    let word = text.find(|c: char| !c.is_alphanumeric() && !"_$".contains(c)).unwrap_or(text.len());
    let hashes = text[word..].bytes().take_while(|&byte| byte == b'#').count();
    let through = |start: usize, end: &str| Some(start + text.get(start..)?.find(end)? + end.len());
    match text.as_bytes() {
        _ if ["r", "br", "cr"].contains(&&text[..word])
            && text[word + hashes..].starts_with('"') =>
        {
            through(word + hashes + 1, &format!("\"{}", "#".repeat(hashes)))
        }
        _ if word > 0 => Some(word),
        [b'/', b'/', ..] => through(2, "\n"),
        [b'/', b'*', ..] => through(2, "*/"),
        [b'-' | b'=', b'>', ..] => Some(2),
        [b'\'', b'\\', ..] => through(3, "'"),
        [b'\'', ..] if text.chars().nth(2) == Some('\'') => {
            through(1 + text.chars().nth(1)?.len_utf8(), "'")
        }
        [b'"', rest @ ..] => {
            let mut is_escaped = false;
            let end = rest.iter().position(|&byte| {
                let is_end = byte == b'"' && !is_escaped;
                is_escaped = byte == b'\\' && !is_escaped;
                is_end
            });
            Some(end? + 2)
        }
        _ => text.chars().next().map(char::len_utf8),
    }
}

#[cfg(test)]
mod tests {
    use quote::format_ident;

    use super::{Scope, is_only_parameter};

    fn generic(source: &str) -> Vec<&'static str> {
        let scope = Scope::after(source);
        let names = ["Self", "Shape", "N", "Grid"].into_iter();
        names.filter(|name| scope.is_generic(&format_ident!("{name}"))).collect()
    }

    #[test]
    fn only_enclosing_items_count() {
        assert!(
            generic("fn a<const N: usize>() {} impl Grid { fn b(x: Vec<N>) { let c = ").is_empty()
        );
        assert_eq!(
            generic("fn a<Shape: Into<Grid>, const N: u8>(x: [u8; N]) -> u8 { b("),
            ["Shape", "N"]
        );
        assert_eq!(
            generic("fn a<F: Fn() -> u8, Shape>() -> Row<{ 1 }> where F: Grid { if b { "),
            ["Shape"]
        );
        assert_eq!(
            generic("impl<const N: usize> Grid for Row<N> { const A: u8 = 1; fn a() {"),
            ["Self", "N"]
        );
        assert_eq!(generic("pub trait Grid { fn a() {"), ["Self"]);
        assert_eq!(generic("impl Row<'_> { fn a() {"), ["Self"]);
        assert_eq!(generic("macro_rules! a { () => { "), ["Self", "N"]);
    }

    #[test]
    fn a_name_that_is_also_an_item_is_not_taken_for_a_parameter() {
        let generic =
            "struct Row<const ROWS: u8>; impl<Shape, const ROWS: u8> Row<ROWS> { fn a() {} }";
        for name in ["Shape", "ROWS"] {
            assert!(is_only_parameter(name, generic));
            for item in
                ["struct #;", "const #: u8 = 1;", "use a::{b, #};", "fn b() { type # = u8; }"]
            {
                assert!(!is_only_parameter(name, &(item.replace('#', name) + generic)), "{item}");
            }
        }
        assert!(!is_only_parameter("Grid", generic));
    }

    #[test]
    fn brackets_in_comments_and_literals_do_not_count() {
        let source = r##"fn a<Shape>(_: &'static u8) { // }
            /* } */ b("\"}", '}', '\'', r#""}"#, b'}', 'é'); "##;
        assert_eq!(generic(source), ["Shape"]);
    }
}
