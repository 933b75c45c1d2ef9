//! Choosing the advice that rustc gives if a field can't be packed.
//!
//! This goes by the spelling of the field's type. A wrong guess changes only the words of an error.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::Type;

use crate::derive::parse::Field;

/// Types of the standard library that no derive or option can make packable. So are the atomics.
const UNPACKABLE: &str = "Arc BTreeMap BTreeSet BinaryHeap Box Cell Cow HashMap HashSet Mutex \
    NonNull OnceCell OnceLock Option PathBuf Rc RefCell RwLock String UnsafeCell Vec VecDeque Weak";

/// The trait to take a field's shape from, and the name of its constant.
pub struct ShapeSource {
    pub trait_name: TokenStream,
    pub constant: TokenStream,
}

pub fn shape_source(field: &Field<'_>) -> ShapeSource {
    let (trait_name, constant) = if field.is_pod {
        // Through `Field`, rustc reaches the error of the trait `Pod`.
        (quote!(Field), quote!(TYPEREC_SHAPE))
    } else if looks_unpackable(field.ty) {
        (quote!(PlainData), quote!(SHAPE))
    } else {
        (quote!(Packable), quote!(SHAPE))
    };
    ShapeSource { trait_name, constant }
}

fn looks_unpackable(ty: &Type) -> bool {
    match ty {
        Type::Array(array) => looks_unpackable(&array.elem),
        Type::Group(group) => looks_unpackable(&group.elem),
        Type::Paren(parenthesized) => looks_unpackable(&parenthesized.elem),
        Type::Tuple(tuple) => tuple.elems.iter().any(looks_unpackable),
        Type::Path(path) => path.to_token_stream().into_iter().any(is_unpackable_name),
        Type::Macro(_) => false,
        // References, pointers and functions.
        _ => true,
    }
}

fn is_unpackable_name(token: TokenTree) -> bool {
    let TokenTree::Ident(name) = token else { return false };
    let name = name.to_string();
    // `Atomic` alone, or `AtomicNumber`, is more likely a chemist's type.
    let is_atomic = name.strip_prefix("Atomic").is_some_and(|rest| {
        let width = rest.strip_prefix(['I', 'U']).unwrap_or(rest);
        matches!(width, "8" | "16" | "32" | "64" | "size" | "Bool" | "Ptr")
    });
    is_atomic || UNPACKABLE.split(' ').any(|unpackable| unpackable == name)
}
