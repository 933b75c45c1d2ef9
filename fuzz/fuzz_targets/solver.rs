//! Under any costs and options, a solution has the displacements of its input and an honest cost.

#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use typerec::{CostModel, Options, Solution, Tree, TreeError, normalize, reconstruct};

const MAX_FLATTENED: usize = 300;

struct Settings {
    costs: CostModel,
    extended: bool,
    strc: bool,
    budget: u64,
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = run(&mut Unstructured::new(bytes));
});

fn run(input: &mut Unstructured<'_>) -> Result<()> {
    let settings = Settings::new(input)?;
    let Ok(tree) = notation(input, 4)?.parse::<Tree>() else { return Ok(()) };
    let mut list: Vec<i64> = tree.flatten().take(MAX_FLATTENED).collect();
    let normalized = settings.check_normalize(&tree, &list);
    let reconstructed = settings.check_reconstruct(&list);
    // The tree of the empty list is `con(0)` by definition, even where `strc(0,<>,<>)` costs less.
    let are_comparable = tree.len() == list.len() as u64 && !list.is_empty();
    if let (Some(a), Some(b), true) = (normalized, reconstructed, are_comparable) {
        // A bound holds for non-empty buckets, and `normalize` may hand back a tree with empty ones.
        let is_kept = *a.tree() == tree && tree.to_string().contains("buc");
        let agree = a.lower_bound() <= b.cost() && (b.lower_bound() <= a.cost() || is_kept);
        assert!(agree, "{tree} under {:?}: {a:?} against {b:?}", settings.options());
    }
    // Strays make lists that are nearly regular, which are the hard ones.
    for _ in 0..input.int_in_range(1..=3)? {
        list.insert(input.int_in_range(0..=list.len())?, number(input)?);
    }
    settings.check_reconstruct(&list);
    Ok(())
}

impl Settings {
    fn new(input: &mut Unstructured<'_>) -> Result<Self> {
        let mut costs = CostModel::DEFAULT;
        if input.arbitrary()? {
            let CostModel { con, vec, idx, strc, vecbuc, idxbuc, lookup } = &mut costs;
            for cost in [con, vec, idx, strc, vecbuc, idxbuc, lookup] {
                *cost = *input.choose(&[0, 1, 2, 3, 6, 11, 50, 1 << 31, u32::MAX])?;
            }
        }
        let budget = *input.choose(&[300_000, 10_000, 300, 1, 0])?;
        Ok(Self { costs, extended: input.arbitrary()?, strc: !input.ratio(1, 4)?, budget })
    }

    fn options(&self) -> Options {
        Options::new().costs(self.costs).extended(self.extended).strc(self.strc).budget(self.budget)
    }

    fn allows(&self, tree: &Tree) -> bool {
        let text = tree.to_string();
        (self.extended || !text.contains("buc")) && (self.strc || !text.contains("strc"))
    }

    /// `start` is the start of the displacements of `tree`.
    fn check_normalize(&self, tree: &Tree, start: &[i64]) -> Option<Solution> {
        let context = format!("normalize {tree} under {:?}", self.options());
        let solution = match normalize(tree, &self.options()) {
            Ok(solution) => solution,
            // Without its constructors, a long list may have no tree within the limits.
            Err(_) if !self.allows(tree) && tree.len() > start.len() as u64 => return None,
            Err(error) => panic!("{context}: {error}"),
        };
        self.check(&solution, start, &context);
        let facts = |tree: &Tree| (tree.len(), tree.lowest(), tree.highest());
        assert_eq!(facts(solution.tree()), facts(tree), "{context}");
        assert!(!self.allows(tree) || solution.cost() <= tree.cost(&self.costs), "{context}");
        Some(solution)
    }

    fn check_reconstruct(&self, list: &[i64]) -> Option<Solution> {
        let context = format!("reconstruct {list:?} under {:?}", self.options());
        let ends = list.iter().min().zip(list.iter().max());
        let result = reconstruct(list, &self.options());
        if ends.is_some_and(|(lowest, highest)| highest.checked_sub(*lowest).is_none()) {
            assert_eq!(result, Err(TreeError::Overflow), "{context}");
            return None;
        }
        let solution = result.expect(&context);
        self.check(&solution, list, &context);
        assert_eq!(solution.tree().len(), list.len() as u64, "{context}");
        let CostModel { con, idx, lookup, .. } = self.costs;
        let plain = u64::from(con) + u64::from(idx) + list.len() as u64 * u64::from(lookup);
        assert!(solution.cost() <= plain, "{context}: {solution:?}");
        Some(solution)
    }

    fn check(&self, solution: &Solution, start: &[i64], context: &str) {
        let tree = solution.tree();
        assert!(tree.flatten().take(start.len()).eq(start.iter().copied()), "{context}: {tree}");
        assert!(self.allows(tree), "{context}: {tree}");
        assert_eq!(solution.cost(), tree.cost(&self.costs), "{context}: {tree}");
        assert!(solution.lower_bound() <= solution.cost(), "{context}: {solution:?}");
    }
}

fn number(input: &mut Unstructured<'_>) -> Result<i64> {
    Ok(match input.arbitrary::<u8>()? {
        255 => input.arbitrary()?,
        254 => i64::MAX - input.int_in_range(0..=9)?,
        253 => i64::MIN + input.int_in_range(0..=9)?,
        small @ 200.. => 199 - i64::from(small),
        small => small.into(),
    })
}

fn size(input: &mut Unstructured<'_>) -> Result<i64> {
    Ok(match input.arbitrary::<u8>()? {
        255 => 1_000_000_007,
        small @ 240.. => i64::from(small) - 230,
        small => i64::from(small + 1) % 6,
    })
}

fn list<T: ToString>(count: usize, mut entry: impl FnMut() -> Result<T>) -> Result<String> {
    let entries: Result<Vec<String>> = (0..count).map(|_| Ok(entry()?.to_string())).collect();
    Ok(format!("<{}>", entries?.join(",")))
}

fn notation(input: &mut Unstructured<'_>, levels: u32) -> Result<String> {
    let kind = if levels == 0 { 0 } else { input.int_in_range(0..=5)? };
    if kind == 0 {
        return Ok(format!("con({})", size(input)?));
    }
    let (c, d, e) = (input.int_in_range(0..=6)?, number(input)?, number(input)?);
    let (indices, sizes) = (list(c, || number(input))?, list(c, || size(input))?);
    let head = match kind {
        1 => format!("vec({},{d}", size(input)?),
        2 => format!("idx({c},{indices}"),
        3 => format!("vecbuc({c},{d},{e},{sizes}"),
        4 => format!("idxbuc({c},{e},{indices},{sizes}"),
        _ => {
            return Ok(format!("strc({c},{indices},{})", list(c, || notation(input, levels - 1))?));
        }
    };
    Ok(format!("{head},{})", notation(input, levels - 1)?))
}
