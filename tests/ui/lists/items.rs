use typerec::prelude::*;

layout! {
    #[layout(extnded)]
    struct Misspelled = [0];

    #[layout(costs(index = 3))]
    struct UnknownCost = [0];

    #[layout(costs(idx = 4294967296))]
    struct Expensive = [0];

    #[layout(extended, extended)]
    struct Twice = [0];

    struct Bare = 0..4;

    struct Broken<const N: usize> = [N +];
}

fn main() {
    layout![#[inline] 0];
    layout![0, #[layout(extended)] 1];

    // Uses of a broken layout raise no errors of their own.
    Misspelled.pack(&[0], &mut [0]).unwrap();
    Broken::<3>.pack(&[0], &mut [0]).unwrap();
    assert!(Bare::TREE.is_empty());
}
