//! Parsing the option `byte_order = "big"`.

use syn::meta::ParseNestedMeta;
use syn::{Error, LitStr, Result};

const SYNTAX: &str =
    r#"`byte_order` takes "big", "little" or "native", as in `byte_order = "big"`"#;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ByteOrder {
    Big,
    Little,
    Native,
}

impl ByteOrder {
    /// Reads the option's value into `order`, which must still be empty.
    pub fn read(meta: &ParseNestedMeta<'_>, order: &mut Option<Self>) -> Result<()> {
        let value = meta.value().map_err(|_| meta.error(SYNTAX))?;
        let name: LitStr = value.parse().map_err(|error| Error::new(error.span(), SYNTAX))?;
        let named = match name.value().as_str() {
            "big" => Self::Big,
            "little" => Self::Little,
            "native" => Self::Native,
            _ => return Err(Error::new(name.span(), SYNTAX)),
        };
        match order.replace(named) {
            Some(_) => Err(meta.error("`byte_order` is given twice")),
            None => Ok(()),
        }
    }
}
