//! A plot in Braille characters, each of which is a block of 2 by 4 dots.

use super::Plot;

const COLUMNS: usize = 64;
const ROWS: usize = 16;
const DOTS: [[u8; 4]; 2] = [[0x01, 0x02, 0x04, 0x40], [0x08, 0x10, 0x20, 0x80]];
/// With several curves, or a few points, each has a mark instead of dots.
const MARKS: [char; 6] = ['•', '×', '+', 'o', '#', '*'];

#[derive(Clone, Copy, Default)]
struct BrailleCell {
    dots: u8,
    mark: Option<char>,
}

/// Which of `count` equal parts of the unit interval holds the place.
fn part(place: f64, count: usize) -> usize {
    ((place * count as f64) as usize).min(count - 1)
}

/// The mark of a curve; the first line is drawn in dots.
fn mark(plot: &Plot, curve: usize) -> Option<char> {
    let is_dense =
        |curve: &super::PlottedCurve| curve.is_line || plot.curves.len() == 1 && curve.points.len() > COLUMNS;
    let dotted = plot.curves.iter().position(is_dense);
    (dotted != Some(curve))
        .then(|| MARKS[(curve - usize::from(dotted.is_some_and(|dotted| dotted < curve))) % MARKS.len()])
}

fn canvas(plot: &Plot) -> [[BrailleCell; COLUMNS]; ROWS] {
    let mut cells = [[BrailleCell::default(); COLUMNS]; ROWS];
    for (position, curve) in plot.curves.iter().enumerate() {
        let mark = mark(plot, position);
        let mut put = |x: f64, y: f64| {
            let (column, row) = (part(x, 2 * COLUMNS), part(1.0 - y, 4 * ROWS));
            let cell = &mut cells[row / 4][column / 2];
            (cell.dots, cell.mark) = (cell.dots | DOTS[column % 2][row % 4], cell.mark.or(mark));
        };
        for stroke in plot.strokes(curve) {
            put(stroke[0][0], stroke[0][1]);
            for &[[x0, y0], [x1, y1]] in stroke.array_windows() {
                let steps = ((x1 - x0).abs().max((y1 - y0).abs()) * (2 * COLUMNS) as f64).ceil().max(1.0);
                (1..=steps as usize)
                    .map(|step| step as f64 / steps)
                    .for_each(|t| put(x0 + t * (x1 - x0), y0 + t * (y1 - y0)));
            }
        }
    }
    cells
}

pub fn draw(plot: &Plot) -> String {
    let [x_axis, y_axis] = &plot.axes;
    let y_ticks = y_axis.ticks(6);
    let width = y_ticks.iter().map(|(_, text)| text.len()).max().unwrap_or(0);
    let centred = |text: &str| format!("{:width$}  {text:^COLUMNS$}", "");
    let mut lines: Vec<_> = plot.title.iter().map(|title| centred(title)).chain([y_axis.name.clone()]).collect();
    for (row, cells) in canvas(plot).iter().enumerate() {
        let tick = y_ticks.iter().find(|(place, _)| part(1.0 - place, ROWS) == row);
        let dots = |cell: &BrailleCell| char::from_u32(0x2800 + u32::from(cell.dots)).filter(|_| cell.dots != 0);
        let drawing: String = cells.iter().map(|cell| cell.mark.or(dots(cell)).unwrap_or(' ')).collect();
        lines.push(tick.map_or(format!("{:width$} │{drawing}", ""), |(_, text)| format!("{text:>width$} ┤{drawing}")));
    }
    let (mut rule, mut labels) = (['─'; COLUMNS], String::new());
    for (place, text) in x_axis.ticks(8) {
        let column = part(place, COLUMNS);
        rule[column] = '┬';
        let start = (width + 2 + column).saturating_sub(text.len() / 2);
        if start > labels.len() || labels.is_empty() {
            labels = format!("{labels:start$}{text}");
        }
    }
    lines.extend([format!("{:width$} └{}", "", String::from_iter(rule)), labels, centred(&x_axis.name)]);
    let legend = plot.curves.iter().enumerate().filter_map(|(position, curve)| {
        Some(format!("{} {}", mark(plot, position).unwrap_or('⠒'), curve.label.as_ref()?))
    });
    lines.push(centred(&legend.collect::<Vec<_>>().join("    ")));
    lines.iter().map(|line| line.trim_end()).filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}
