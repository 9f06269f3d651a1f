//! A plot as an SVG image.

use rustc_hash::FxHashSet;

use super::{Plot, PlottedCurve};

const WIDTH: f64 = 720.0;
const FRAME_HEIGHT: f64 = 360.0;
const LETTER_WIDTH: f64 = 7.5;
const LINE_HEIGHT: f64 = 20.0;
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

struct Frame {
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
}

impl Frame {
    fn x(&self, place: f64) -> f64 {
        self.left + place * (self.right - self.left)
    }

    fn y(&self, place: f64) -> f64 {
        self.bottom + place * (self.top - self.bottom)
    }
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// `content` is markup already.
fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{content}</text>\n")
}

fn tick_label(label: &str) -> String {
    let label = label.replace('-', "−");
    label
        .split_once('^')
        .map_or(label.clone(), |(base, exponent)| format!(r#"{base}<tspan dy="-6" font-size="10">{exponent}</tspan>"#))
}

pub fn draw(plot: &Plot) -> String {
    let [x_axis, y_axis] = &plot.axes;
    let y_ticks = y_axis.ticks(8);
    let left = 42.0 + LETTER_WIDTH * y_ticks.iter().map(|(_, label)| label.len()).max().unwrap_or(0) as f64;
    let top = if plot.title.is_some() { 44.0 } else { 18.0 };
    let frame = Frame { left, right: WIDTH - 28.0, top, bottom: top + FRAME_HEIGHT };
    let Frame { right, bottom, .. } = frame;
    let (mut grid, mut words) = (String::new(), String::new());
    for (place, label) in x_axis.ticks(9) {
        grid += &format!("M{:.1} {top}V{bottom}", frame.x(place));
        words += &text(frame.x(place), bottom + LINE_HEIGHT, r#"text-anchor="middle""#, &tick_label(&label));
    }
    for (place, label) in y_ticks {
        grid += &format!("M{left} {:.1}H{right}", frame.y(place));
        words += &text(left - 8.0, frame.y(place) + 4.5, r#"text-anchor="end""#, &tick_label(&label));
    }
    words += &text(frame.x(0.5), bottom + 42.0, r#"text-anchor="middle""#, &escaped(&x_axis.name));
    words += &text(-frame.y(0.5), 20.0, r#"text-anchor="middle" transform="rotate(-90)""#, &escaped(&y_axis.name));
    if let Some(title) = &plot.title {
        words += &text(frame.x(0.5), 27.0, r#"text-anchor="middle" font-size="16""#, &escaped(title));
    }
    let curves: String = plot
        .curves
        .iter()
        .zip(COLOURS.iter().cycle())
        .map(|(curve, colour)| trace(plot, curve, colour, &frame))
        .collect();
    let (legend, height) = legend(plot, &frame);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="white"/>
<path d="{grid}" stroke="#e4e4e4"/>
<path d="M{left} {top}V{bottom}H{right}" fill="none" stroke="#444"/>
{curves}<g fill="#222">
{words}{legend}</g>
</svg>
"##
    )
}

/// A path with round caps, on which a point that stands alone is a dot.
fn path(steps: &str, colour: &str, width: f64) -> String {
    format!(
        "<path d=\"{steps}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\" stroke-linecap=\"round\" stroke-linejoin=\"round\"/>\n"
    )
}

fn trace(plot: &Plot, curve: &PlottedCurve, colour: &str, frame: &Frame) -> String {
    // A million points fall on far fewer pixels.
    let mut pixels = FxHashSet::default();
    let mut steps = String::new();
    for stroke in plot.strokes(curve) {
        let corners: Vec<_> = stroke.iter().map(|&[x, y]| format!("{:.1} {:.1}", frame.x(x), frame.y(y))).collect();
        if curve.is_line || pixels.insert((frame.x(stroke[0][0]) as i32, frame.y(stroke[0][1]) as i32)) {
            steps += &format!("M{}h0", corners.join("L"));
        }
    }
    let width = match curve.points.len() {
        _ if curve.is_line => 1.8,
        0..=120 => 6.0,
        121..=1500 => 3.5,
        _ => 1.8,
    };
    path(&steps, colour, width)
}

/// The labels, in rows under the frame, and the height of the image with them.
fn legend(plot: &Plot, frame: &Frame) -> (String, f64) {
    let (mut markup, mut x, mut y) = (String::new(), f64::INFINITY, frame.bottom + 44.0);
    for (curve, colour) in plot.curves.iter().zip(COLOURS.iter().cycle()) {
        let Some(label) = &curve.label else { continue };
        let width = 44.0 + LETTER_WIDTH * label.chars().count() as f64;
        if x + width > WIDTH {
            (x, y) = (frame.left, y + LINE_HEIGHT);
        }
        let (start, length, thickness) = if curve.is_line { (x, 16, 1.8) } else { (x + 10.0, 0, 6.0) };
        markup += &(path(&format!("M{start} {}h{length}", y - 4.5), colour, thickness)
            + &text(x + 22.0, y, "", &escaped(label)));
        x += width;
    }
    (markup, y + 12.0)
}
