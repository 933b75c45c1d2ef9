//! Static slices whose length is found in const evaluation.
//!
//! The slice is built in the smallest of a few buffers that is large enough, and then copied to one
//! that is at most four times its length, so that the binary keeps little unused memory. rustc
//! evaluates the constants that a `const fn` names only when that function is called, so the
//! buffers that are not tried cost nothing.

/// Defines `const fn $name<S: $bound>() -> &'static [$word]`, to be called in constants only.
///
/// `$fill::<S>(buffer: &mut [$word]) -> Option<usize>` is a `const fn` that writes into a zeroed
/// buffer. It gives the length that it used, or `None` if the buffer is too small. Buffers shorter
/// than `$least` are not tried. If the largest is too small, the build fails with `$too_large`.
macro_rules! static_slice {
    ($name:ident<$s:ident: $bound:path> -> [$word:ty], $fill:ident, $least:expr, $too_large:expr) => {
        const fn $name<$s: $bound + ?Sized>() -> &'static [$word] {
            struct Stage<$s: ?Sized, const N: usize>(core::marker::PhantomData<$s>);

            impl<$s: $bound + ?Sized, const N: usize> Stage<$s, N> {
                const FILLED: &'static ([$word; N], Option<usize>) = &{
                    let mut buffer = [0; N];
                    let used = $fill::<$s>(&mut buffer);
                    (buffer, used)
                };
                const TRIMMED: &'static [$word; N] = &{
                    let (mut buffer, filled) = ([0; N], Stage::<$s, 0>::UNTRIMMED);
                    buffer.split_at_mut(filled.len()).0.copy_from_slice(filled);
                    buffer
                };
                const UNTRIMMED: &'static [$word] = $crate::const_eval::static_slice::first_size!(
                    filled($least), $too_large, BUILT[0 1 2 3]
                );

                const fn filled(least: usize) -> Option<&'static [$word]> {
                    if N < least { None } else { Self::fill() }
                }

                const fn fill() -> Option<&'static [$word]> {
                    match Self::FILLED {
                        (buffer, Some(used)) => Some(buffer.split_at(*used).0),
                        (_, None) => None,
                    }
                }

                const fn trimmed(len: usize) -> Option<&'static [$word]> {
                    if N < len { None } else { Some(Self::trim().split_at(len).0) }
                }

                const fn trim() -> &'static [$word] {
                    Self::TRIMMED
                }
            }

            let len = Stage::<$s, 0>::UNTRIMMED.len();
            $crate::const_eval::static_slice::first_size!(
                trimmed(len), $too_large, KEPT[0 1 2 3 4 5 6 7 8]
            )
        }
    };
}

/// The first `Some` of `Stage::<S, SIZE>::$method($argument)`, for the given entries of a table
/// of sizes in `capacity`.
macro_rules! first_size {
    ($method:ident($argument:expr), $otherwise:expr, $sizes:ident[$($index:literal)*]) => {
        $(if let Some(slice) =
            Stage::<S, { $crate::const_eval::capacity::$sizes[$index] }>::$method($argument)
        { slice } else)* {
            panic!("{}", $otherwise)
        }
    };
}

pub(crate) use {first_size, static_slice};
