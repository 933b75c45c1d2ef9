//! The options in `#[layout(...)]` that both macros take.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::meta::ParseNestedMeta;
use syn::spanned::Spanned;
use syn::{Error, LitInt, Path, Result, Token};
use typerec_core::cost::CostModel;
use typerec_core::options::Options;
use typerec_core::solve::MACRO_BUDGET;

/// The names of the shared options, for messages.
pub const NAMES: &str =
    "`extended`, `no_strc`, `costs(...)`, `budget = N`, `require_optimal` or `crate = path`";

/// The options that are not particular to one macro.
#[derive(Default)]
pub struct SharedOptions {
    /// Where `require_optimal` stands, if it is given.
    pub require_optimal: Option<Span>,
    extended: bool,
    no_strc: bool,
    costs: CostModel,
    budget: Option<u64>,
    krate: Option<Path>,
    /// The names seen so far, to refuse one that is given twice.
    given: Vec<String>,
}

impl SharedOptions {
    /// Parses one option. If it is not a shared one, this reads nothing and returns `false`.
    pub fn parse(&mut self, meta: &ParseNestedMeta<'_>) -> Result<bool> {
        let name = name_of(meta);
        match name.as_str() {
            "extended" => self.extended = flag(meta).map(|_| true)?,
            "no_strc" => self.no_strc = flag(meta).map(|_| true)?,
            "require_optimal" => self.require_optimal = Some(flag(meta)?),
            "costs" => self.parse_costs(meta)?,
            "budget" => self.budget = Some(number(meta, u64::MAX)?),
            "crate" => self.krate = Some(crate_path(meta)?),
            _ => return Ok(false),
        }
        self.note_given(meta, name)?;
        Ok(true)
    }

    /// The path of the `typerec` crate.
    pub fn krate(&self) -> TokenStream {
        self.krate.as_ref().map_or_else(|| quote!(::typerec), ToTokens::to_token_stream)
    }

    /// The options for running the solver inside the macro.
    pub fn to_core(&self) -> Options {
        Options::new()
            .costs(self.costs)
            .extended(self.extended)
            .strc(!self.no_strc)
            .budget(self.budget.unwrap_or(MACRO_BUDGET))
    }

    /// A constant expression of the type `typerec::Options`.
    pub fn to_expression(&self) -> TokenStream {
        let krate = self.krate();
        let mut options = quote!(#krate::Options::new());
        if self.costs != CostModel::DEFAULT {
            let CostModel { con, vec, idx, strc, vecbuc, idxbuc, lookup } = self.costs;
            options.extend(quote!(.costs(#krate::CostModel {
                con: #con, vec: #vec, idx: #idx, strc: #strc,
                vecbuc: #vecbuc, idxbuc: #idxbuc, lookup: #lookup,
            })));
        }
        options.extend(self.extended.then(|| quote!(.extended(true))));
        options.extend(self.no_strc.then(|| quote!(.strc(false))));
        options.extend(self.budget.map(|budget| quote!(.budget(#budget))));
        options
    }

    fn parse_costs(&mut self, meta: &ParseNestedMeta<'_>) -> Result<()> {
        if !meta.input.peek(syn::token::Paren) {
            return Err(meta.error("expected a list, as in `costs(idx = 4, lookup = 2)`"));
        }
        meta.parse_nested_meta(|meta| {
            let name = name_of(&meta);
            let cost = match name.as_str() {
                "con" => &mut self.costs.con,
                "vec" => &mut self.costs.vec,
                "idx" => &mut self.costs.idx,
                "strc" => &mut self.costs.strc,
                "vecbuc" => &mut self.costs.vecbuc,
                "idxbuc" => &mut self.costs.idxbuc,
                "lookup" => &mut self.costs.lookup,
                _ => {
                    return Err(meta.error(format!(
                        "unknown cost `{name}`; expected `con`, `vec`, `idx`, `strc`, `vecbuc`, \
                         `idxbuc` or `lookup`"
                    )));
                }
            };
            *cost = number(&meta, u32::MAX.into())? as u32;
            self.note_given(&meta, name)
        })
    }

    fn note_given(&mut self, meta: &ParseNestedMeta<'_>, name: String) -> Result<()> {
        if self.given.contains(&name) {
            return Err(Error::new(meta.path.span(), format!("`{name}` is given twice")));
        }
        self.given.push(name);
        Ok(())
    }
}

/// The error for an unknown option. `others` lists the options that only the calling macro takes,
/// each followed by a comma, for the "expected" part of the message.
pub fn unknown(meta: &ParseNestedMeta<'_>, others: &str) -> Error {
    meta.error(format!("unknown option `{}`; expected {others}{NAMES}", name_of(meta)))
}

fn name_of(meta: &ParseNestedMeta<'_>) -> String {
    meta.path.to_token_stream().to_string()
}

fn flag(meta: &ParseNestedMeta<'_>) -> Result<Span> {
    if meta.input.is_empty() || meta.input.peek(Token![,]) {
        Ok(meta.path.span())
    } else {
        Err(meta.error(format!("`{}` takes no value", name_of(meta))))
    }
}

fn number(meta: &ParseNestedMeta<'_>, most: u64) -> Result<u64> {
    let expected = format!("`{}` takes an integer literal from 0 to {most}", name_of(meta));
    let literal: LitInt = meta
        .value()
        .and_then(|value| value.parse())
        .map_err(|e| Error::new(e.span(), &expected))?;
    let number = literal.base10_parse().ok().filter(|&number| number <= most);
    number.ok_or_else(|| Error::new(literal.span(), expected))
}

fn crate_path(meta: &ParseNestedMeta<'_>) -> Result<Path> {
    meta.value().and_then(Path::parse_mod_style).map_err(|error| {
        Error::new(
            error.span(),
            "`crate` takes a path without quotes, as in `crate = ::my_typerec`",
        )
    })
}
