//! Emitting the struct of a list, and the headers of its impls.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use crate::fragments;
use crate::list::parse::Declaration;

impl Declaration {
    /// `impl<...> #name for Struct<...> where ...`
    pub fn implement(&self, name: &TokenStream) -> TokenStream {
        let (parameters, arguments, bounds) = self.generics.split_for_impl();
        let this = &self.name;
        fragments::parenthesize(quote!(impl #parameters #name for #this #arguments #bounds))
    }

    /// The `cfg` attributes, which every item that is generated for the struct must carry too.
    pub fn conditions(&self) -> TokenStream {
        let conditions =
            self.attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
        quote!(#(#conditions)*)
    }

    /// The struct, with `docs` after its own, and its standard traits.
    pub fn define(&self, docs: &[String]) -> TokenStream {
        let Self { attributes, visibility, name, generics } = self;
        let types: Vec<_> = generics.type_params().map(|parameter| &parameter.ident).collect();
        let (field, value) = if types.is_empty() {
            (None, quote!(Self))
        } else {
            let marker = quote!(::core::marker::PhantomData);
            (Some(quote!((#marker<fn() -> (#(#marker<#types>,)*)>))), quote!(Self(#marker)))
        };
        let text = name.to_string();
        let traits = [
            ("Copy", quote!(::core::marker::Copy), quote!()),
            (
                "Clone",
                quote!(::core::clone::Clone),
                quote!(
                    #[inline]
                    fn clone(&self) -> Self {
                        *self
                    }
                ),
            ),
            (
                "Default",
                quote!(::core::default::Default),
                quote!(#[inline] fn default() -> Self { #value }),
            ),
            (
                "Debug",
                quote!(::core::fmt::Debug),
                quote! {
                    fn fmt(&self, __formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                        __formatter.write_str(#text)
                    }
                },
            ),
        ];
        let (conditions, bounds) = (self.conditions(), &generics.where_clause);
        let impls =
            traits.iter().filter(|(name, ..)| !self.derives(name)).map(|(_, path, body)| {
                let header = self.implement(path);
                quote!(#conditions #[automatically_derived] #header { #body })
            });
        let definition = fragments::parenthesize(quote! {
            #(#attributes)* #(#[doc = #docs])*
            #visibility struct #name #generics #field #bounds;
        });
        quote!(#definition #(#impls)*)
    }

    /// Whether the user derives this trait, so that the macro must not implement it again.
    fn derives(&self, name: &str) -> bool {
        let derives =
            self.attributes.iter().filter(|attribute| attribute.path().is_ident("derive"));
        derives.map(|attribute| attribute.meta.to_token_stream().to_string()).any(|text| {
            text.split(|character: char| !character.is_alphanumeric()).any(|word| word == name)
        })
    }
}
