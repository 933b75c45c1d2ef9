//! Expanding a `dyn_layout!`.

use proc_macro2::TokenStream;
use syn::Result;

use super::translate::hygienic;
use super::words::static_words;
use super::{description, recording};
use crate::list::validate::Program;
use crate::options::SharedOptions;

/// How many loops a shallow list may nest. Setting up the evaluator takes time for each loop that it
/// can keep open, and a periodic body opens two.
const SHALLOW_DEPTH: usize = 4;

/// An expression that records the list's Rust expressions, and then runs its program.
pub fn expression(mut program: Program, options: &SharedOptions) -> Result<TokenStream> {
    let krate = options.krate();
    let private = hygienic!(#krate::__private);
    let (entries, ends) = program.take_known_tables();
    let [entries, ends] = [entries, ends].map(|words| static_words(&words, &krate));
    let description = description::expression(program.description());
    let sites: String = program.sites.iter().map(|site| site.text() + "\n").collect();
    let roots = program.recordings.len();
    let recordings = recording::block(&program.recordings, &krate, true)?;
    let axes =
        if program.depth <= SHALLOW_DEPTH { hygienic!(FEW_AXES) } else { hygienic!(MAX_AXES) };
    Ok(hygienic! {
        let mut __recorder = #private::recording::HeapRecorder::new(#roots);
        let __outcome = #recordings;
        const {
            &#private::RunTimeProgram {
                description: { use #private::vocabulary::*; #description },
                sites: #sites,
                entries: #entries,
                ends: #ends,
            }
        }
        .compile::<{ #private::recording::#axes }>(__recorder, __outcome)
    })
}
