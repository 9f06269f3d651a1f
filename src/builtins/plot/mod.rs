//! Plots of lists, coefficients and functions, for the terminal and as SVG.

mod axis;
mod sample;
mod svg;
mod terminal;

use std::path::Path;

use crate::budget;
use crate::error::{Error, Result};
use crate::eval::{Arguments, Builtin, Object, Value, write_text};
use crate::syntax::ValueStyle;
use axis::Axis;
use sample::Sampler;

pub static BUILTINS: &[Builtin] = &[Builtin::new("plot(data, range?; log, logx, points, title, xlabel, ylabel, labels, file)", plot)
    .effects()
    .doc(
        "Plots a list of numbers or of pairs [x, y]; the first coefficients of a series, as `plot(f, count)`; or a function, as \
         `plot(e, x = a..b)` or `plot(f, a..b)`. A list of such things gives several curves, which `labels` names. A function of \
         i, j, k, m or n is plotted at the integers, and any other at 400 points, or as many as `points` says. `log = true` \
         shows sizes on a logarithmic scale, and so does `logx` for x. The plot is drawn in the terminal or the notebook, or \
         written to an SVG `file`.",
    )
    .example(
        "plot(1/(1 - z - z^2), 40, log = true, title = \"Fibonacci\", file = \"fibonacci.svg\")\n\
         plot([sin(x), x - x^3/6], x = -3..3, labels = [\"sin\", \"cubic\"], file = \"sine.svg\")\n\
         plot([], 1..0)  # error: nothing to plot",
    )];

/// About what drawing takes.
const BYTES_PER_POINT: usize = 96;

/// Its coordinates are logarithms, where the axis is logarithmic.
struct PlottedCurve {
    label: Option<String>,
    /// Those that cannot be drawn have NaN for y, and break the line.
    points: Vec<[f64; 2]>,
    /// Whether the points are samples of a continuous function, to be joined.
    is_line: bool,
}

struct Plot {
    title: Option<String>,
    axes: [Axis; 2],
    curves: Vec<PlottedCurve>,
}

fn plot(call: &Arguments) -> Result<Value> {
    let text = |name| {
        call.read_option(name, "a text", |value| if let Value::Text(text) = value { Some(text.as_str()) } else { None })
    };
    let caption = |name| text(name).map(|text| text.map(one_line));
    let is_log = [call.flag("logx")?, call.flag("log")?];
    let (mut curves, names) = Sampler::new(call, is_log)?.curves()?;
    budget::reserve(BYTES_PER_POINT * curves.iter().map(|curve| curve.points.len()).sum::<usize>())?;
    let labels = call.read_option("labels", "a list", Value::as_items)?.unwrap_or_default();
    curves.iter_mut().zip(labels).for_each(|(curve, text)| curve.label = Some(label(text)));
    if curves.iter().all(|curve| curve.drawn().next().is_none()) {
        let hint =
            if is_log.contains(&true) { "a logarithmic scale has no place for 0" } else { "no point has a real value" };
        return Err(call.blame(0, Error::domain("there is nothing to plot").with_hint(hint)));
    }
    let axis = |side: usize, name: Option<String>| {
        Axis::around(&curves, side, is_log[side], name.unwrap_or(names[side].clone()))
    };
    let plot =
        Plot { title: caption("title")?, axes: [axis(0, caption("xlabel")?), axis(1, caption("ylabel")?)], curves };
    match text("file")?.map(Path::new) {
        None => Ok(Value::object(plot)),
        Some(path) if path.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("svg")) => {
            Err(Error::domain("a plot is written as SVG").with_hint("end the file's name in `.svg`"))
        }
        Some(path) => write_text(path, &svg::draw(&plot)).map(|()| Value::Nothing),
    }
}

fn label(value: &Value) -> String {
    if let Value::Text(text) = value { one_line(text) } else { one_line(&value.brief()) }
}

/// Without control characters, which neither XML nor a terminal should get.
fn one_line(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), " ")
}

impl PlottedCurve {
    fn drawn(&self) -> impl Iterator<Item = &[f64; 2]> {
        self.points.iter().filter(|point| point.iter().all(|coordinate| coordinate.is_finite()))
    }
}

impl Plot {
    /// The curve in the unit square, as runs of points to join. A point that stands alone is a run of one.
    fn strokes(&self, curve: &PlottedCurve) -> Vec<Vec<[f64; 2]>> {
        let placed = curve.points.iter().map(|&[x, y]| [self.axes[0].place(x), self.axes[1].place(y)]);
        let placed: Vec<_> = placed.map(|[x, y]| [x, if (0.0..=1.0).contains(&x) { y } else { f64::NAN }]).collect();
        let is_inside = |point: &[f64; 2]| (0.0..=1.0).contains(&point[1]);
        if !curve.is_line {
            return placed.into_iter().filter(is_inside).map(|point| vec![point]).collect();
        }
        // A line that leaves the frame is drawn up to its edge.
        let to_edge = |[x, y]: [f64; 2], outside: Option<&[f64; 2]>| {
            let &[far_x, far_y] = outside.filter(|far| far[1].is_finite())?;
            let edge = far_y.clamp(0.0, 1.0);
            Some([x + (far_x - x) * (edge - y) / (far_y - y), edge])
        };
        let (mut strokes, mut start) = (Vec::new(), 0usize);
        for run in placed.split(|point| !is_inside(point)) {
            if let (Some(&first), Some(&last)) = (run.first(), run.last()) {
                let entry = to_edge(first, placed.get(start.wrapping_sub(1)));
                let exit = to_edge(last, placed.get(start + run.len()));
                strokes.push(entry.into_iter().chain(run.iter().copied()).chain(exit).collect());
            }
            start += run.len() + 1;
        }
        strokes
    }
}

impl Object for Plot {
    fn kind(&self) -> &'static str {
        "a plot"
    }

    fn text(&self, _: &dyn ValueStyle) -> Result<String> {
        Ok(terminal::draw(self))
    }

    fn svg(&self) -> Option<String> {
        Some(svg::draw(self))
    }
}
