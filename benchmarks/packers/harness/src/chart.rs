//! The chart: each row's speed against the hand loop and against the better MPI.

use std::fmt::Write;

use crate::Role::{self, Hand};
use crate::report::{MPI, Measurement, against};
use crate::row::Direction;

const WIDTH: f64 = 860.0;
/// Where the axis starts and ends, in pixels and as ratios.
const AXIS: [(f64, f64); 2] = [(240.0, 0.5), (840.0, 200.0)];
const TICKS: [f64; 9] = [0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0];
const TOP: f64 = 64.0;
const LINE: f64 = 14.0;
const SERIES: [(&str, &[Role], &str); 2] =
    [("hand loop", &[Hand], "#0072b2"), ("better MPI", MPI, "#d55e00")];

fn position(ratio: f64) -> f64 {
    let [(left, least), (right, most)] = AXIS;
    left + (right - left) * (ratio.clamp(least, most) / least).log(most / least)
}

/// A filled dot for packing, and a ring for unpacking.
fn dot(svg: &mut String, (x, y): (f64, f64), colour: &str, direction: Direction) {
    let fill = if direction == Direction::Pack { colour } else { "none" };
    let _ =
        writeln!(svg, r#"<circle cx="{x:.1}" cy="{y}" r="3.5" fill="{fill}" stroke="{colour}"/>"#);
}

fn text(svg: &mut String, (x, y): (f64, f64), anchor: &str, words: &str) {
    let _ =
        writeln!(svg, r#"<text x="{x:.1}" y="{}" text-anchor="{anchor}">{words}</text>"#, y + 4.0);
}

fn legend(svg: &mut String) {
    text(svg, (AXIS[0].0, 12.0), "start", "typerec's speed as a multiple of its peer's");
    let mut x = AXIS[0].0 + 4.0;
    for (name, _, colour) in SERIES {
        for direction in [Direction::Pack, Direction::Unpack] {
            dot(svg, (x, 30.0), colour, direction);
            text(svg, (x + 8.0, 30.0), "start", &format!("{name}, {}", direction.name()));
            x += 150.0;
        }
    }
}

pub(crate) fn svg(measurements: &[Measurement]) -> String {
    let rows: Vec<_> = measurements.chunk_by(|a, b| a.name == b.name).collect();
    let bottom = TOP + LINE * rows.len() as f64;
    let height = bottom + 24.0;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {height}\" \
         font-family=\"sans-serif\" font-size=\"11\">\n\
         <rect width=\"{WIDTH}\" height=\"{height}\" fill=\"white\"/>\n"
    );
    legend(&mut svg);
    for i in (0..rows.len()).step_by(2) {
        let y = TOP + LINE * i as f64;
        let _ =
            writeln!(svg, r##"<rect y="{y}" width="{WIDTH}" height="{LINE}" fill="#f3f3f3"/>"##);
    }
    for tick in TICKS {
        let (x, colour) = (position(tick), if tick == 1.0 { "black" } else { "#ccc" });
        let _ = writeln!(svg, r#"<path d="M{x:.1} {TOP}V{bottom}" stroke="{colour}"/>"#);
        for y in [TOP - 10.0, bottom + 10.0] {
            text(&mut svg, (x, y), "middle", &format!("{tick}x"));
        }
    }
    for (i, row) in rows.into_iter().enumerate() {
        let y = TOP + LINE * (i as f64 + 0.5);
        text(&mut svg, (AXIS[0].0 - 10.0, y), "end", &row[0].name);
        for measurement in row {
            for (_, peers, colour) in SERIES {
                if let Some(ratio) = measurement.ratio(against(peers)) {
                    dot(&mut svg, (position(ratio), y), colour, measurement.direction);
                }
            }
        }
    }
    svg + "</svg>\n"
}
