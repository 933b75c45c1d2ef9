//! The variables of `for` and `let`, and which of them a name means.
//!
//! Variables are hygienic, as in plain Rust: an `i` that a `macro_rules!` writes and an `i` that
//! its caller passes in are two variables. In one case `layout!` is more lenient. A name that has no
//! variable of its own hygiene means the loop variable that is spelled like it, so that a macro may
//! write `for i in 0..4 { $body }` and be called with `2 * i`.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::{Error, Result};

use super::site::Site;
use super::syntax::{Binding, Kind, Variable};
use crate::tokens::is_punct;

/// The variables of one list.
#[derive(Default)]
pub struct Variables {
    /// The named variables that are in scope, innermost last.
    scope: Vec<Name>,
    /// The kind of each variable.
    kinds: Vec<Kind>,
    /// The names that were resolved by their spelling alone.
    pub unhygienic_names: Vec<Ident>,
}

struct Name {
    name: Ident,
    hygiene: Option<Hygiene>,
    variable: Variable,
}

impl Variables {
    /// A new variable that has no name.
    pub fn fresh(&mut self) -> Variable {
        self.enter(&[], Kind::Number)
    }

    /// A new variable, whose names are in scope until the matching call of [`Self::leave`].
    pub fn enter(&mut self, names: &[Ident], kind: Kind) -> Variable {
        let variable = self.kinds.len();
        self.kinds.push(kind);
        let entry =
            |name: &Ident| Name { name: name.unraw(), hygiene: Hygiene::of(name.span()), variable };
        self.scope.extend(names.iter().map(entry));
        variable
    }

    pub fn leave(&mut self, binding: &Binding) {
        self.keep_names(self.scope.len() - binding.names.len());
    }

    pub fn names_in_scope(&self) -> usize {
        self.scope.len()
    }

    /// Takes all but the outermost `count` names out of scope.
    pub fn keep_names(&mut self, count: usize) {
        self.scope.truncate(count);
    }

    pub fn kind(&self, variable: Variable) -> Kind {
        self.kinds[variable]
    }

    /// The variables that the Rust expression at `site` may name. rustc decides which it does.
    pub fn named_in(&self, site: &Site) -> Vec<Variable> {
        let mut variables = Vec::new();
        self.add_named(site.tokens().iter().cloned().collect(), &mut variables);
        variables
    }

    fn add_named(&self, tokens: TokenStream, variables: &mut Vec<Variable>) {
        let tokens = Vec::from_iter(tokens);
        for (at, token) in tokens.iter().enumerate() {
            let follows = |distance: usize, characters| {
                at >= distance && is_punct(tokens.get(at - distance), characters)
            };
            let is_member = follows(1, ".") && !follows(2, ".")
                || follows(1, ":") && follows(2, ":")
                || is_punct(tokens.get(at + 1), ":");
            match token {
                TokenTree::Group(group) => self.add_named(group.stream(), variables),
                TokenTree::Ident(name) if !is_member => {
                    self.add_spelled(&name.unraw().to_string(), name.span(), variables);
                }
                // A format string captures `i` in `{i}` and in `{:i$}`.
                TokenTree::Literal(literal) if literal.to_string().contains('{') => {
                    let is_separator =
                        |character: char| !character.is_alphanumeric() && character != '_';
                    for word in literal.to_string().split(is_separator) {
                        self.add_spelled(
                            word.trim_start_matches(char::is_numeric),
                            literal.span(),
                            variables,
                        );
                    }
                }
                _ => {}
            }
        }
    }

    /// Adds the variables that a name at `span` may mean. An inner one with its hygiene hides the others.
    fn add_spelled(&self, spelling: &str, span: Span, variables: &mut Vec<Variable>) {
        for known in self.scope.iter().rev().filter(|known| known.name == spelling) {
            variables.push(known.variable);
            if known.hygiene == Hygiene::of(span) {
                break;
            }
        }
    }

    /// The variable that `name` means, or `None` if it is no variable of the list. With
    /// `is_strict`, hygiene is exactly Rust's.
    pub fn resolve(&mut self, name: &Ident, is_strict: bool) -> Result<Option<Variable>> {
        let spelling = name.unraw();
        let named = Vec::from_iter(self.scope.iter().filter(|binding| binding.name == spelling));
        let Some(innermost) = named.last() else { return Ok(None) };
        let ambiguous = |cause: &str| {
            let message = format!("several loop variables are named `{name}`, {cause}; rename one");
            Err(Error::new(name.span(), message))
        };
        let hygiene = Hygiene::of(name.span());
        if hygiene.is_none() && named.len() > 1 {
            return ambiguous("and this compiler does not tell which macro wrote each");
        }
        if let Some(own) = named.iter().rfind(|binding| binding.hygiene == hygiene) {
            return Ok(Some(own.variable));
        }
        if is_strict {
            return Ok(None);
        }
        if named.iter().any(|binding| binding.hygiene != innermost.hygiene) {
            return ambiguous("and none comes from the same macro as this name");
        }
        self.unhygienic_names.push(name.clone());
        Ok(Some(innermost.variable))
    }
}

/// Identifies the macro expansion that wrote a name.
///
/// Stable Rust shows this only in the `Debug` text of a span. The text is never parsed: spans that
/// are moved to one location can differ in nothing but their hygiene, so their texts are compared.
#[derive(PartialEq)]
struct Hygiene(String);

impl Hygiene {
    /// Gives `None` if the compiler prints two spans alike that are known to differ in hygiene.
    fn of(span: Span) -> Option<Self> {
        let text = |span| Self(format!("{:?}", Span::call_site().resolved_at(span)));
        (text(Span::call_site()) != text(Span::mixed_site())).then(|| text(span))
    }
}
