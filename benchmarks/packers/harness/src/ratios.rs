//! The figures that summarize one comparison over many rows.

/// Ratios of speeds, each with the name of its row, from the worst to the best.
pub struct Ratios(Vec<(String, f64)>);

impl Ratios {
    /// Gives `None` if there are no rows.
    pub fn new(rows: impl IntoIterator<Item = (String, f64)>) -> Option<Self> {
        let mut rows: Vec<_> = rows.into_iter().collect();
        rows.sort_by(|a, b| a.1.total_cmp(&b.1));
        (!rows.is_empty()).then_some(Self(rows))
    }

    pub fn geometric_mean(&self) -> f64 {
        (self.0.iter().map(|(_, ratio)| ratio.ln()).sum::<f64>() / self.0.len() as f64).exp()
    }

    /// Prints a Markdown list item with the mean, the worst row, and all rows below `floor`.
    pub fn print(&self, title: &str, floor: f64) {
        let (mean, count, (worst, least)) = (self.geometric_mean(), self.0.len(), &self.0[0]);
        let below = &self.0[..self.0.partition_point(|(_, ratio)| *ratio < floor)];
        println!(
            "- {title}: geometric mean **{mean:.2}x** of {count}; worst {least:.2}x ({worst}); \
             {} below {floor}x",
            below.len()
        );
        for (name, ratio) in below {
            println!("  - {ratio:.2}x {name}");
        }
    }
}
