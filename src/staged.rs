//! Static slices whose length is found in const evaluation.
//!
//! An array's length can't depend on a generic constant, and a large array is slow to build and
//! bloats the binary. So a stage runs in the smallest of a few arrays that is large enough, and its
//! result is copied to one that is at most four times its size. rustc evaluates the constants that
//! a `const fn` names only when it is called, so the other sizes cost nothing.

/// Defines `const fn $name<S: $bound>() -> &'static [$word]`, to be called in constants only.
///
/// `$fill::<S>(room: &mut [$word]) -> Option<usize>` is a `const fn` that writes into zeroed room and
/// gives the length that it used, or `None` if it needs more. `$least` is a length below which it is
/// not worth trying. Past the largest room, the build fails with the message `$too_large`.
macro_rules! staged_slice {
    ($name:ident<$s:ident: $bound:path> -> [$word:ty], $fill:ident, $least:expr, $too_large:expr) => {
        const fn $name<$s: $bound + ?Sized>() -> &'static [$word] {
            struct Stage<$s: ?Sized, const N: usize>(core::marker::PhantomData<$s>);

            impl<$s: $bound + ?Sized, const N: usize> Stage<$s, N> {
                const FILLED: &'static ([$word; N], Option<usize>) = &{
                    let mut room = [0; N];
                    let used = $fill::<$s>(&mut room);
                    (room, used)
                };
                const TRIMMED: &'static [$word; N] = &{
                    let (mut room, filled) = ([0; N], Stage::<$s, 0>::ROOMY);
                    room.split_at_mut(filled.len()).0.copy_from_slice(filled);
                    room
                };
                const ROOMY: &'static [$word] = $crate::staged::first_size!(
                    filled($least), $too_large, 512 8192 131072 1048576
                );

                const fn filled(least: usize) -> Option<&'static [$word]> {
                    if N < least { None } else { Self::fill() }
                }

                const fn fill() -> Option<&'static [$word]> {
                    match Self::FILLED {
                        (room, Some(used)) => Some(room.split_at(*used).0),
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

            let len = Stage::<$s, 0>::ROOMY.len();
            $crate::staged::first_size!(
                trimmed(len), $too_large, 32 128 512 2048 8192 32768 131072 524288 1048576
            )
        }
    };
}

/// The first `Some` of `Stage::<S, SIZE>::$method($argument)`, by rising size.
macro_rules! first_size {
    ($method:ident($argument:expr), $otherwise:expr, $($size:literal)*) => {
        $(if let Some(slice) = Stage::<S, $size>::$method($argument) { slice } else)* {
            panic!("{}", $otherwise)
        }
    };
}

pub(crate) use {first_size, staged_slice};
