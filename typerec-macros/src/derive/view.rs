//! `view(Name: selector, ...)`.

use syn::meta::ParseNestedMeta;
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Ident, Result, Token, Visibility, parenthesized};

use super::model::{Model, name_of};
use super::selector::Selector;

const SYNTAX: &str = "expected a name and fields, as in `view(Motion: position, velocity)`";

/// The most entries with a path in one view. Const evaluation compares each pair of them.
const MAX_PATHS: usize = 256;

pub struct View {
    pub attributes: Vec<Attribute>,
    /// Inherited from the struct unless it is given.
    pub visibility: Visibility,
    pub name: Ident,
    pub selectors: Vec<Selector>,
}

impl View {
    /// Adds the view to `views` as soon as it has a name, so that a later mistake leaves a stub.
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

    /// Finds the mistakes that need no types to see.
    pub fn check(&self, model: &Model<'_>, errors: &mut Vec<Error>) {
        for (i, selector) in self.selectors.iter().enumerate() {
            let earlier = self.selectors[..i].iter().find(|other| other.always_meets(selector));
            let message = if model.field(&selector.root).is_none() {
                unknown_field(model, selector)
            } else if let Some(earlier) = earlier {
                format!("`{selector}` overlaps `{earlier}`; a view selects each field at most once")
            } else {
                continue;
            };
            errors.push(Error::new(selector.root.span(), message));
        }
    }
}

fn unknown_field(model: &Model<'_>, selector: &Selector) -> String {
    let missing = format!("`{}` has no field `{}`", model.input.ident, name_of(&selector.root));
    let names: Vec<_> =
        model.fields().iter().map(|field| format!("`{}`", name_of(&field.member))).collect();
    if names.is_empty() { missing } else { format!("{missing}; it has {}", names.join(", ")) }
}
