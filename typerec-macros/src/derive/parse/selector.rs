//! Parsing one entry of a view, such as `body.position[0..2]`.

use std::fmt;

use proc_macro2::{Span, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Error, Index, LitFloat, Member, Result, Token, bracketed};

use super::name_of;
use crate::fragments;

pub struct Selector {
    /// The field of the struct itself.
    pub root: Member,
    /// The fields and indices that follow it.
    pub steps: Vec<Step>,
}

pub enum Step {
    Field(Member),
    Elements(Elements),
}

/// What stands in brackets. The bounds are constant expressions, which rustc evaluates.
pub struct Elements {
    pub span: Span,
    pub start: TokenStream,
    pub end: End,
}

pub enum End {
    /// `[start]`.
    Single,
    /// `[start..]`.
    Open,
    /// `[start..end]`.
    Before(TokenStream),
    /// `[start..=end]`.
    Through(TokenStream),
}

impl Selector {
    pub fn parse(input: ParseStream<'_>) -> Result<Self> {
        let (root, second) = members(input)?;
        let mut steps = Vec::from_iter(second.map(Step::Field));
        while !input.is_empty() && !input.peek(Token![,]) {
            if input.peek(syn::token::Bracket) {
                steps.push(Step::Elements(Elements::parse(input)?));
            } else if input.peek(Token![.]) {
                input.parse::<Token![.]>()?;
                let (first, second) = members(input)?;
                steps.extend([Some(first), second].into_iter().flatten().map(Step::Field));
            } else {
                return Err(input.error("expected `.field`, `[index]`, `[start..end]` or a comma"));
            }
        }
        Ok(Self { root, steps })
    }

    /// Whether two selectors overlap whatever their indices are.
    pub fn always_overlaps(&self, other: &Self) -> bool {
        let mut pairs = self.steps.iter().zip(&other.steps);
        name_of(&self.root) == name_of(&other.root)
            && pairs.all(|pair| match pair {
                (Step::Field(ours), Step::Field(theirs)) => name_of(ours) == name_of(theirs),
                _ => false,
            })
    }
}

/// Parses one field, or two tuple fields such as `0.1`, which the lexer reads as one number.
fn members(input: ParseStream<'_>) -> Result<(Member, Option<Member>)> {
    let expected = |span| Error::new(span, "expected the name or the number of a field");
    if !input.peek(LitFloat) {
        return Ok((input.parse().map_err(|error| expected(error.span()))?, None));
    }
    let literal: LitFloat = input.parse()?;
    let (text, span) = (literal.to_string(), literal.span());
    let member = |digits: &str| match digits.parse() {
        Ok(index) => Ok(Member::Unnamed(Index { index, span })),
        Err(_) => Err(expected(span)),
    };
    let (first, second) = text.split_once('.').ok_or_else(|| expected(span))?;
    Ok((member(first)?, Some(member(second)?)))
}

impl Elements {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let content;
        let span = bracketed!(content in input).span.join();
        let tokens = fragments::contents(content.parse()?);
        let (start, end) = Parser::parse2(bounds, tokens)?;
        match &end {
            End::Single if start.is_empty() => {
                Err(Error::new(span, "expected an index or a range"))
            }
            End::Through(last) if last.is_empty() => Err(Error::new(span, "`..=` needs an end")),
            _ => Ok(Self { span, start, end }),
        }
    }
}

fn bounds(input: ParseStream<'_>) -> Result<(TokenStream, End)> {
    let start = bound(input)?;
    let end = if input.parse::<Option<Token![..=]>>()?.is_some() {
        End::Through(bound(input)?)
    } else if input.parse::<Option<Token![..]>>()?.is_none() {
        End::Single
    } else if input.is_empty() {
        End::Open
    } else {
        End::Before(bound(input)?)
    };
    if input.is_empty() {
        Ok((start, end))
    } else {
        Err(input.error("expected one index or range"))
    }
}

fn bound(input: ParseStream<'_>) -> Result<TokenStream> {
    let mut tokens = TokenStream::new();
    while !input.is_empty() && !input.peek(Token![..]) {
        tokens.extend([input.parse::<TokenTree>()?]);
    }
    Ok(tokens)
}

impl fmt::Display for Selector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&name_of(&self.root))?;
        self.steps.iter().try_for_each(|step| match step {
            Step::Field(member) => write!(f, ".{}", name_of(member)),
            Step::Elements(Elements { start, end, .. }) => match end {
                End::Single => write!(f, "[{start}]"),
                End::Open => write!(f, "[{start}..]"),
                End::Before(end) => write!(f, "[{start}..{end}]"),
                End::Through(last) => write!(f, "[{start}..={last}]"),
            },
        })
    }
}
