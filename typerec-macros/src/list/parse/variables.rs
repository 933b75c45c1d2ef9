//! Loop variables, and which of them a name means.
//!
//! Variables are hygienic, as in plain Rust: an `i` that a `macro_rules!` writes and an `i` that
//! its caller passes in are two variables. One case is more lenient than Rust. A name that has no
//! variable of its own hygiene means the loop variable that is spelled like it, so that a macro may
//! write `for i in 0..4 { $body }` and be called with `2 * i`.

use proc_macro2::{Ident, Span};
use syn::ext::IdentExt;
use syn::{Error, Result};

use super::syntax::Variable;

/// The loop variables of one list.
#[derive(Default)]
pub struct Variables {
    /// The named variables that are in scope, innermost last.
    scope: Vec<Binding>,
    count: usize,
    /// The names that were resolved by their spelling alone.
    pub unhygienic_names: Vec<Ident>,
}

struct Binding {
    name: Ident,
    hygiene: Option<Hygiene>,
    variable: Variable,
}

impl Variables {
    /// A new variable that has no name.
    pub fn fresh(&mut self) -> Variable {
        self.count += 1;
        self.count - 1
    }

    /// A new variable, which is in scope until the matching call of [`Self::leave`].
    pub fn enter(&mut self, name: &Ident) -> Variable {
        let variable = self.fresh();
        self.scope.push(Binding { name: name.unraw(), hygiene: Hygiene::of(name), variable });
        variable
    }

    pub fn leave(&mut self) {
        self.scope.pop();
    }

    /// Whether any variable in scope is spelled `name`.
    pub fn has_name(&self, name: &Ident) -> bool {
        let name = name.unraw();
        self.scope.iter().any(|binding| binding.name == name)
    }

    /// The variable that `name` means, or `None` if it is no loop variable.
    pub fn resolve(&mut self, name: &Ident) -> Result<Option<Variable>> {
        let spelling = name.unraw();
        let named = Vec::from_iter(self.scope.iter().filter(|binding| binding.name == spelling));
        let Some(innermost) = named.last() else { return Ok(None) };
        let ambiguous = |cause: &str| {
            let message = format!("several loop variables are named `{name}`, {cause}; rename one");
            Err(Error::new(name.span(), message))
        };
        let hygiene = Hygiene::of(name);
        if hygiene.is_none() && named.len() > 1 {
            return ambiguous("and this compiler does not tell which macro wrote each");
        }
        if let Some(own) = named.iter().rfind(|binding| binding.hygiene == hygiene) {
            return Ok(Some(own.variable));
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
    fn of(name: &Ident) -> Option<Self> {
        let text = |span| Self(format!("{:?}", Span::call_site().resolved_at(span)));
        (text(Span::call_site()) != text(Span::mixed_site())).then(|| text(name.span()))
    }
}
