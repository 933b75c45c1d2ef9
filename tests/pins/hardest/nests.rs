//! The loop nests that take the most steps.

#[macro_use]
mod case;

use case::Release::{Proved, Unproved};
use case::check;

const ONE: i64 = 1;

/// A case from its first displacement and its loops, innermost first, each as `variable:count*stride`.
macro_rules! nest {
    ($case:tt from $first:tt; $($variable:tt : $count:tt * $stride:tt),*) => {
        nest!($case { $first * ONE $(+ $variable * $stride)* } $($variable $count)*)
    };
    ($case:tt $body:tt $variable:tt $count:tt $($outer:tt)*) => {
        nest!($case { for $variable in 0..$count $body } $($outer)*)
    };
    ([$($case:tt)*] { $($list:tt)* }) => { case!($($case)*; $($list)*) };
}

/// Most are the proved or the unproved nest that took longest among thousands of seeded ones.
#[rustfmt::skip]
fn main() {
    check(&[
        nest!(["13 loops that tie", Proved(74)] from 77;
            a:2*3, b:2*3, c:2*8, d:2*17, e:2*30, f:2*63, g:2*127, h:2*250, i:3*504, j:2*1510,
            k:3*3019, l:2*9056, m:3*18114),
        nest!(["13 loops that overlap, with buckets", Proved(60), extended] from 0;
            a:2*0, b:37*1, c:8*37, d:2*296, e:5*590, f:7*2954, g:4*20675, h:7*82701, i:37*(-1),
            j:4*578873, k:6*2315490, l:2*13892940, m:5*27785879),
        nest!(["prime counts under a dear vec", Proved(460), costs(vec = 100)] from 0;
            a:2*0, b:12*0, c:6*0, d:103*(-1), e:12*(-101), f:2*(-1212), g:1021*(-2425),
            h:5*(-2475926), i:37*1, j:720*(-12379592), k:1021*(-8913306241), l:8*(-9100485672062)),
        nest!(["a dear vec that takes all steps", Unproved(330), costs(vec = 100)] from 0;
            a:12*3, b:6*32, c:37*196, d:6*7251, e:6*43506, f:103*261036, g:5*26886709,
            h:37*134433541, i:1024*4974041020, j:7*5093418004477, k:12*35653926031342,
            l:3*427847112376104, m:6*1283541337128310),
        nest!(["a free strc", Proved(42), costs(strc = 0, con = 0)] from 0;
            a:3*1, b:3*1, c:2*4, d:64*9, e:3*575, f:2*1725, g:3*3451, h:3*10353, i:8*31058,
            j:6*248464, k:2*1490784, l:2*2981569, m:2*5963138),
        nest!(["a free strc that takes all steps", Unproved(50), costs(strc = 0, con = 0)] from 77;
            a:3*1, b:3*3, c:3*8, d:2*25, e:2*49, f:3*98, g:2*293, h:2*587, i:3*1174, j:2*3521,
            k:2*7043, l:3*14085, m:2*42256),
        nest!(["a count with many divisors", Unproved(742), costs(con = 3, vec = 500, idx = 1, lookup = 2)] from 0;
            a:2*1, b:2*1, c:2*3, d:7*3, e:3*21, f:2*64, g:3*130, h:2*388, i:40*778, j:720720*31122,
            k:2*22430247835, l:2*44860495675, m:2*89720991345, n:1048576*179441982691),
        nest!(["27 loops, with buckets", Proved(123), extended] from 0;
            a:3*1, b:3*2, c:3*7, d:3*20, e:3*61, f:3*182, g:3*547, h:3*1640, i:3*4921, j:3*14762,
            k:3*44287, l:3*132860, m:3*398581, n:3*1195742, o:3*3587227, p:3*10761680, q:3*32285041,
            r:3*96855122, s:3*290565367, t:3*871696100, u:3*2615088301, v:3*7845264902,
            w:3*23535794707, x:3*70607384120, y:3*211822152361, z:3*635466457082,
            aa:3*1906399371247),
    ]);
}
