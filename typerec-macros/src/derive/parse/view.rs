//! Parsing the option `view(Name: selector, ...)`.

use syn::meta::ParseNestedMeta;
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Ident, Result, Token, Visibility, parenthesized};

use super::selector::Selector;

const SYNTAX: &str = "expected a name and fields, as in `view(Motion: position, velocity)`";

/// The most entries of one view that reach into a field. Const evaluation checks each pair of them
/// for overlap, and has a limit on its steps.
const MAX_PATHS: usize = 256;

pub struct View {
    pub attributes: Vec<Attribute>,
    /// Inherited from the struct unless it is given.
    pub visibility: Visibility,
    pub name: Ident,
    pub selectors: Vec<Selector>,
}

impl View {
    /// Adds the view to `views` as soon as it has a name, so that it is still declared if its
    /// entries have an error.
    pub fn read(meta: &ParseNestedMeta<'_>, views: &mut Vec<Self>) -> Result<()> {
        if !meta.input.peek(syn::token::Paren) {
            return Err(meta.error(SYNTAX));
        }
        let content;
        parenthesized!(content in meta.input);
        let mut view = Self {
            attributes: content.call(Attribute::parse_outer)?,
            visibility: content.parse()?,
            name: content.parse().map_err(|error| Error::new(error.span(), SYNTAX))?,
            selectors: Vec::new(),
        };
        content.parse::<Token![:]>().map_err(|error| Error::new(error.span(), SYNTAX))?;
        let result = view.read_selectors(&content);
        views.push(view);
        result
    }

    fn read_selectors(&mut self, content: ParseStream<'_>) -> Result<()> {
        self.selectors.extend(content.parse_terminated(Selector::parse, Token![,])?);
        if self.selectors.is_empty() {
            return Err(Error::new(self.name.span(), "a view needs at least one field"));
        }
        let mut paths = self.selectors.iter().filter(|selector| !selector.steps.is_empty());
        let Some(excess) = paths.nth(MAX_PATHS) else { return Ok(()) };
        let message = format!(
            "a view can reach into fields at most {MAX_PATHS} times; \
             use ranges, as in `cells[..].value`, or split the view"
        );
        Err(Error::new(excess.root.span(), message))
    }
}
