//! A picture of the tree above the memory that it selects.

use typerec::{Node, Solution, Tree};

use crate::memory::{Cell, MAX_SAMPLES, Map};
use crate::outline::{Limits, Outline};

const LIMITS: Limits = Limits { entries: 6, leaves: 8 };
/// One for each leaf that is shown. They stay apart for colour-blind readers.
const COLOURS: [&str; LIMITS.leaves as usize] =
    ["#56b4e9", "#e69f00", "#2fb890", "#cc79a7", "#e0d030", "#e8743b", "#7f8fe8", "#a8c860"];
const HIDDEN_COLOUR: &str = "#999";

const MARGIN: f64 = 20.0;
const CHARACTER_WIDTH: f64 = 7.3;
const NODE_HEIGHT: f64 = 24.0;
const LEVEL_HEIGHT: f64 = 54.0;
/// The width of a row of memory.
const MEMORY_WIDTH: f64 = 896.0;
/// The most cells in a row of memory, and in one map.
const MAX_COLUMNS: u64 = 128;
const MAX_CELLS: u64 = 4096;
const CLOSE_UP_CELLS: u64 = 512;

pub fn draw(solution: &Solution) -> String {
    let outline = Outline::new(solution.tree(), LIMITS);
    let mut canvas = Canvas { shapes: Vec::new(), bottom: MARGIN, leaves: 0, left: MARGIN };
    let proof = if solution.is_optimal() { "proved optimal" } else { "not proved optimal" };
    let len = solution.tree().len();
    canvas.caption(&format!("{len} displacements, cost {}, {proof}", solution.cost()));

    let ends = [solution.tree().lowest(), solution.tree().highest()];
    let digits = ends.into_iter().flatten().map(|end| end.to_string().len()).max().unwrap_or(0);
    canvas.left += ((digits + 2) as f64 * CHARACTER_WIDTH).round();
    let inner_width = width(&outline).max(MEMORY_WIDTH);
    canvas.subtree(&outline, canvas.left + (inner_width - width(&outline)) / 2.0, canvas.bottom);
    canvas.memory(solution.tree(), &outline);
    let (width, height) = (canvas.left + inner_width + MARGIN, canvas.bottom + MARGIN);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"monospace\" font-size=\"12\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}\n</svg>\n",
        canvas.shapes.join("\n")
    )
}

fn box_width(label: &str) -> f64 {
    (label.chars().count() + 2) as f64 * CHARACTER_WIDTH
}

fn more(outline: &Outline<'_>) -> Option<String> {
    (outline.hidden > 0).then(|| format!("{} more", outline.hidden))
}

fn children_width(outline: &Outline<'_>) -> f64 {
    let more = more(outline).map(|label| box_width(&label) + MARGIN);
    outline.children.iter().map(width).chain(more).sum()
}

fn width(outline: &Outline<'_>) -> f64 {
    children_width(outline).max(box_width(&outline.label()) + MARGIN)
}

/// The largest stride in the tree that makes a good row of memory, so that a grid looks like one.
fn row_stride(outline: &Outline<'_>) -> Option<u64> {
    let own = match outline.node {
        Node::Vec { stride, .. } | Node::VecBuc { stride, .. } => Some(stride.unsigned_abs()),
        _ => None,
    };
    let strides = outline.children.iter().filter_map(row_stride).chain(own);
    strides.filter(|stride| (2..=MAX_COLUMNS).contains(stride)).max()
}

struct Canvas {
    shapes: Vec<String>,
    /// The lower edge of what is drawn.
    bottom: f64,
    /// The left edge of the tree and the memory; addresses stand before it.
    left: f64,
    /// The leaves drawn so far.
    leaves: usize,
}

impl Canvas {
    /// Draws a subtree from the given top left corner, and gives its centre.
    fn subtree(&mut self, outline: &Outline<'_>, left: f64, top: f64) -> f64 {
        let centre = left + width(outline) / 2.0;
        let (mut x, below) = (centre - children_width(outline) / 2.0, top + LEVEL_HEIGHT);
        for child in &outline.children {
            let child_centre = self.subtree(child, x, below);
            self.edge((centre, top + NODE_HEIGHT), (child_centre, below));
            x += width(child);
        }
        if let Some(label) = more(outline) {
            let more_centre = x + (box_width(&label) + MARGIN) / 2.0;
            self.node(&label, more_centre, below, HIDDEN_COLOUR);
            self.edge((centre, top + NODE_HEIGHT), (more_centre, below));
        }
        let is_leaf = outline.children.is_empty();
        self.node(
            &outline.label(),
            centre,
            top,
            if is_leaf { COLOURS[self.leaves] } else { "white" },
        );
        self.leaves += usize::from(is_leaf);
        centre
    }

    fn node(&mut self, label: &str, centre: f64, top: f64, fill: &str) {
        let (x, width) = (centre - box_width(label) / 2.0, box_width(label));
        self.shapes.push(format!(
            r##"<rect x="{x:.1}" y="{top:.1}" width="{width:.1}" height="{NODE_HEIGHT}" rx="5" fill="{fill}" stroke="#444"/>"##
        ));
        self.text(label, (centre, top + 16.0), "middle");
        self.bottom = self.bottom.max(top + NODE_HEIGHT);
    }

    fn edge(&mut self, (x1, y1): (f64, f64), (x2, y2): (f64, f64)) {
        self.shapes
            .push(format!(r##"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" stroke="#444"/>"##));
    }

    /// Draws all the memory, and a close-up if its cells can't be single elements.
    fn memory(&mut self, tree: &Tree, outline: &Outline<'_>) {
        let Some((lowest, highest)) = tree.lowest().zip(tree.highest()) else { return };
        let stride = row_stride(outline).unwrap_or(1);
        let start = if (0..64).contains(&lowest) { 0 } else { lowest };
        let span = highest.abs_diff(start) + 1;
        let columns_near = |columns: u64| (columns / stride).max(1) * stride;
        let scale = span.div_ceil(MAX_CELLS);
        let map = Map::new(outline, tree.len(), start, scale, span.div_ceil(scale) as usize);
        self.bottom += MARGIN;
        if scale == 1 {
            self.caption("Memory, coloured by leaf. A number is a place in the packed order.");
            return self.grid(&map, columns_near(if span <= 512 { 32 } else { 96 }));
        }
        let sampled = if tree.len() > MAX_SAMPLES { ", from a sample" } else { "" };
        self.caption(&format!("Memory, {scale} elements to a cell; darker is denser{sampled}."));
        self.grid(&map, MAX_COLUMNS);

        let len = tree.len().min(MAX_SAMPLES);
        let among = if len < tree.len() {
            format!(", for the first {len} displacements")
        } else {
            String::new()
        };
        self.bottom += MARGIN;
        self.caption(&format!("Its start, one element to a cell{among}."));
        self.grid(&Map::new(outline, len, start, 1, CLOSE_UP_CELLS as usize), columns_near(64));
    }

    fn grid(&mut self, map: &Map, columns: u64) {
        let size = (MEMORY_WIDTH / columns as f64).floor().min(28.0);
        let densest = map.cells.iter().map(|cell| cell.hits).fold(1.0, f64::max);
        let rows_to_a_label = (14.0 / size).ceil() as usize;
        for (row, cells) in map.cells.chunks(columns as usize).enumerate() {
            if row % rows_to_a_label == 0 {
                let address = map.start.wrapping_add_unsigned(row as u64 * columns * map.scale);
                let place = (self.left - 6.0, self.bottom + size / 2.0 + 4.0);
                self.text(&address.to_string(), place, "end");
            }
            for (column, cell) in cells.iter().enumerate() {
                let density = if map.scale == 1 { 1.0 } else { cell.hits / densest };
                self.cell(cell, self.left + column as f64 * size, size, density);
            }
            self.bottom += size;
        }
    }

    fn cell(&mut self, cell: &Cell, x: f64, size: f64, density: f64) {
        let (fill, opacity) = match cell.leaf {
            _ if cell.hits == 0.0 => ("#eee", 1.0),
            leaf => (leaf.map_or(HIDDEN_COLOUR, |leaf| COLOURS[leaf]), 0.4 + 0.6 * density),
        };
        let (y, side, number) = (self.bottom, size - 1.0, cell.position.to_string());
        self.shapes.push(format!(
            r#"<rect x="{x:.0}" y="{y:.0}" width="{side}" height="{side}" fill="{fill}" opacity="{opacity:.2}"/>"#
        ));
        if cell.hits > 0.0 && size >= 20.0 && number.len() as f64 * CHARACTER_WIDTH < side {
            self.text(&number, (x + side / 2.0, y + side / 2.0 + 4.0), "middle");
        }
    }

    fn caption(&mut self, caption: &str) {
        self.text(caption, (self.left, self.bottom + 12.0), "start");
        self.bottom += 22.0;
    }

    fn text(&mut self, text: &str, (x, y): (f64, f64), anchor: &str) {
        let text = text.replace('<', "&lt;").replace('>', "&gt;");
        self.shapes
            .push(format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{text}</text>"#));
    }
}
