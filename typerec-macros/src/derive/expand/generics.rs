//! Type parameters: which fields depend on them, and what `Self` means in a view.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{GenericParam, Generics, Type};

/// Whether there are type or const parameters. Lifetimes don't count, as they can't change a
/// layout.
pub fn is_generic(generics: &Generics) -> bool {
    generics.params.iter().any(|parameter| !matches!(parameter, GenericParam::Lifetime(_)))
}

/// Whether `ty` names a type or const parameter. This goes by the spelling alone, which is safe: a
/// wrong answer can fail the build, but not change a layout.
pub fn depends_on(ty: &Type, generics: &Generics) -> bool {
    is_generic(generics) && mentions(ty.to_token_stream(), generics)
}

fn mentions(tokens: TokenStream, generics: &Generics) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => mentions(group.stream(), generics),
        TokenTree::Ident(name) => {
            name == "Self"
                || generics.type_params().any(|parameter| parameter.ident == name)
                || generics.const_params().any(|parameter| parameter.ident == name)
        }
        _ => false,
    })
}

/// Spells out `Self` as `record`, for tokens that move from the struct into the impl of a view.
pub fn replace_self(tokens: TokenStream, record: &TokenStream) -> TokenStream {
    let mut output = TokenStream::new();
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Ident(name) if name == "Self" => {
                let starts_path = matches!(tokens.peek(), Some(TokenTree::Punct(next))
                    if next.as_char() == ':' && next.spacing() == proc_macro2::Spacing::Joint);
                output.extend(if starts_path { quote!(<#record>) } else { record.clone() });
            }
            TokenTree::Group(group) => {
                let mut copy = Group::new(group.delimiter(), replace_self(group.stream(), record));
                copy.set_span(group.span());
                output.extend([TokenTree::Group(copy)]);
            }
            other => output.extend([other]),
        }
    }
    output
}
