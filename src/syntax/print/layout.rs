//! Line breaking, after Oppen: a group stays on one line if it fits, and else its own breaks are taken.

const WIDTH: usize = 100;
/// Indentation stops growing here, so that the text stays linear in the size of the tree.
const MAX_INDENT: usize = 60;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Breaks {
    /// If one is taken, all are.
    Together,
    /// Each is taken only if what follows it would not fit.
    AsNeeded,
}

enum Piece {
    Text(String),
    /// What stands here if the line goes on, and how far to indent if it does not.
    Break(&'static str, usize),
    /// A line break that is always taken, and that no group around it can avoid.
    Line(usize),
    Open(Breaks),
    Close,
}

#[derive(Default)]
pub(super) struct CodeLayout(Vec<Piece>);

impl CodeLayout {
    pub fn text(&mut self, text: &str) {
        match self.0.last_mut() {
            Some(Piece::Text(last)) => last.push_str(text),
            _ => self.0.push(Piece::Text(text.into())),
        }
    }

    /// Indentation counts from that of the line on which the group opened.
    pub fn may_break(&mut self, otherwise: &'static str, indent: usize) {
        self.0.push(Piece::Break(otherwise, indent));
    }

    pub fn line(&mut self, indent: usize) {
        self.0.push(Piece::Line(indent));
    }

    pub fn open(&mut self, breaks: Breaks) {
        self.0.push(Piece::Open(breaks));
    }

    pub fn close(&mut self) {
        self.0.push(Piece::Close);
    }

    /// For a group, its width with the text that clings to its end; for a break, the width up to the next of its group.
    fn widths(&self) -> Vec<usize> {
        let mut widths = vec![0; self.0.len()];
        let mut groups = vec![(0, None)];
        let mut ended = Vec::new();
        let mut column = 0;
        for (place, piece) in self.0.iter().enumerate() {
            widths[place] = column;
            match piece {
                Piece::Text(text) => column += text.chars().count(),
                Piece::Open(_) => groups.push((place, None)),
                Piece::Close => {
                    ended.extend(groups.pop().into_iter().flat_map(|(open, last)| [Some(open), last]).flatten())
                }
                Piece::Break(..) | Piece::Line(_) => {
                    ended.extend(groups.last_mut().and_then(|(_, last)| last.replace(place)));
                    ended.drain(..).for_each(|start| widths[start] = column - widths[start]);
                    column += if let Piece::Break(text, _) = piece { text.len() } else { 10 * WIDTH };
                }
            }
        }
        ended.into_iter().for_each(|start| widths[start] = column - widths[start]);
        widths
    }

    pub fn finish(self) -> String {
        let mut output = String::new();
        let (mut column, mut margin) = (0, 0);
        // For each open group: its margin, and its kind if it does not fit.
        let mut groups = vec![(0, Some(Breaks::Together))];
        for (piece, width) in self.0.iter().zip(self.widths()) {
            let (base, broken) = *groups.last().expect("groups are balanced");
            let fits = column + width <= WIDTH;
            // A break that gains little room only makes the text ragged.
            let is_needless = |indent: usize| fits || column <= base + indent + 8;
            match *piece {
                Piece::Text(ref text) => {
                    output.push_str(text);
                    column += text.chars().count();
                }
                Piece::Open(breaks) => groups.push((margin, (!fits).then_some(breaks))),
                Piece::Close => drop(groups.pop()),
                Piece::Break(text, indent)
                    if broken.is_none_or(|kind| kind == Breaks::AsNeeded && is_needless(indent)) =>
                {
                    output.push_str(text);
                    column += text.len();
                }
                Piece::Break(_, indent) | Piece::Line(indent) => {
                    margin = (base + indent).min(MAX_INDENT);
                    output.truncate(output.trim_end_matches(' ').len());
                    output.push('\n');
                    output.extend(std::iter::repeat_n(' ', margin));
                    column = margin;
                }
            }
        }
        output
    }
}
