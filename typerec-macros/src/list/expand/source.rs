//! Reading the caller's source file as tokens, with rustc's lexer.
//!
//! That lexer reports its errors to the user, where they would fail the build. proc-macro2 first
//! checks that the text consists of tokens at all, and [`without_reserved_syntax`] removes what is
//! valid only in the older editions.

use proc_macro::Span;
use proc_macro2::TokenStream;

/// The identifier that [`file_with_marked_call`] puts before the call of the macro.
pub const CALL_MARKER: &str = "__typerec_call_site";

/// The tokens of the file that holds the call, with [`CALL_MARKER`] before the call.
pub fn file_with_marked_call() -> Option<TokenStream> {
    let call = proc_macro::is_available().then(Span::call_site)?;
    let text = read(call)?;
    let line: usize =
        text.split_inclusive('\n').take(call.line().checked_sub(1)?).map(str::len).sum();
    let column = text[line..].char_indices().nth(call.column().checked_sub(1)?)?.0;
    let (before, rest) = text.split_at(line + column);
    // The file may not be what rustc compiles, as for a doctest or an unsaved buffer in an editor.
    if !rest.starts_with(call.source_text()?.lines().next()?) {
        return None;
    }
    lex(&format!("{before} {CALL_MARKER} {rest}"))
}

/// The tokens of the file that holds `span`, and those of the file that holds the call.
pub fn files_of(span: proc_macro2::Span) -> TokenStream {
    let spans = proc_macro::is_available().then(|| [span.unwrap(), Span::call_site()]);
    let mut spans = Vec::from_iter(spans.into_iter().flatten());
    spans.dedup_by_key(|span| span.local_file());
    spans.into_iter().filter_map(|span| lex(&read(span)?)).collect()
}

/// The tokens of the call as it was written, in which a fragment is still `$name`.
pub fn call_as_written() -> TokenStream {
    proc_macro2::Span::call_site().source_text().and_then(|text| lex(&text)).unwrap_or_default()
}

/// The text of the file that holds `span`, without a byte order mark or a shebang.
fn read(span: Span) -> Option<String> {
    // A Markdown file can hold doctests, but is no Rust itself.
    let path = span.local_file().filter(|path| path.extension().is_none_or(|end| end != "md"))?;
    let text = std::fs::read_to_string(path).ok()?;
    let text = text.strip_prefix('\u{feff}').unwrap_or(&text);
    let has_shebang =
        text.strip_prefix("#!").is_some_and(|rest| !rest.trim_start().starts_with('['));
    Some(if has_shebang { &text[text.find('\n')?..] } else { text }.to_owned())
}

fn lex(text: &str) -> Option<TokenStream> {
    without_reserved_syntax(text).parse().ok()
}

/// Puts spaces into `a"b"`, `a'b'`, `a#b`, `#"a"` and `##`.
///
/// Older editions allow these in the input of a macro, but the lexer uses this crate's edition,
/// which reserves them. The text needs no lexing for this, as a space does no harm in a comment or
/// a string. It only has to keep out of character literals and the delimiters of raw strings.
fn without_reserved_syntax(text: &str) -> String {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let (mut spaced, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(at) = rest.find(['"', '\'', '#']) {
        let (before, from_symbol) = rest.split_at(at);
        let len = (from_symbol.len() - from_symbol.trim_start_matches('#').len()).max(1);
        let (symbols, after) = from_symbol.split_at(len);
        spaced.push_str(before);
        let (before_word, word) = spaced.split_at(spaced.trim_end_matches(is_word).len());
        let must_stay_joined = match symbols {
            "\"" => ["", "b", "c", "r", "br", "cr"].contains(&word),
            "'" => ["", "b"].contains(&word) || before_word.ends_with(['\'', '\\']),
            _ => ["r", "br", "cr"].contains(&word) || spaced.ends_with(['"', '\'']),
        };
        if must_stay_joined {
            spaced.push_str(symbols);
        } else if symbols.starts_with('#') {
            spaced.push_str(&" # ".repeat(len));
        } else {
            spaced.extend([" ", symbols]);
        }
        rest = after;
    }
    spaced + rest
}

#[cfg(test)]
mod tests {
    use super::without_reserved_syntax;

    #[test]
    fn only_reserved_syntax_is_spaced() {
        let literals =
            r###"'a' b'a' '\n' '\x41' '\u{41}' '#' '"' '\'' &'a r#fn br##"."#."## c"""###;
        assert_eq!(without_reserved_syntax(literals), literals);
        let reserved = r##"a"." a'b' a#b #"." ##"##;
        assert_eq!(without_reserved_syntax(reserved), r#"a "." a 'b' a # b  # "."  #  # "#);
    }
}
