//! Long texts folded to a stub, so that printing a deep form does not copy its inner parts at every level.

use std::cell::RefCell;

/// Texts up to this length stay as they are.
const LONGEST: usize = 512;
/// A stub keeps so much of each end, since a notation may look there.
const ENDS: usize = 32;
/// Stands on both sides of the number of a folded text.
const MARK: char = '\0';

#[derive(Default)]
pub struct Folded(RefCell<Vec<String>>);

impl Folded {
    pub fn fold(&self, text: String) -> String {
        if text.len() <= LONGEST {
            return text;
        }
        // The marks of earlier stubs all go inside.
        let start = text.floor_char_boundary(ENDS).min(text.find(MARK).unwrap_or(usize::MAX));
        let end = text.floor_char_boundary(text.len() - ENDS).max(text.rfind(MARK).map_or(0, |last| last + 1));
        let mut middles = self.0.borrow_mut();
        middles.push(text[start..end].into());
        format!("{}{MARK}{}{MARK}{}", &text[..start], middles.len() - 1, &text[end..])
    }

    pub fn unfold(self, text: String) -> String {
        let middles = self.0.into_inner();
        if middles.is_empty() {
            return text;
        }
        // With each text goes the number of stubs that were made before it, which are all that it can hold.
        let (mut whole, mut pending) = (String::new(), vec![(text.as_str(), middles.len())]);
        while let Some((text, earlier)) = pending.pop() {
            let (plain, rest) = text.split_once(MARK).unwrap_or((text, ""));
            whole += plain;
            if let Some((number, rest)) = rest.split_once(MARK) {
                pending.push((rest, earlier));
                let number = number.parse().ok().filter(|&number: &usize| number < earlier);
                pending.extend(number.map(|number| (middles[number].as_str(), number)));
            }
        }
        whole
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unfolding_gives_the_text_that_was_never_folded() {
        let (mut rng, folded) = (fastrand::Rng::with_seed(1), Folded::default());
        let mut texts = vec![(String::new(), String::new()); 8];
        for _ in 0..400 {
            let ((left, plain_left), glue) = (texts.swap_remove(rng.usize(..8)), "é(".repeat(rng.usize(..90)));
            let (right, plain_right) = texts.swap_remove(rng.usize(..7));
            texts.push((folded.fold(left + &glue + &right), plain_left + &glue + &plain_right));
            texts.push(Default::default());
        }
        let (stubs, plain): (String, String) = texts.into_iter().unzip();
        assert!(stubs.len() < plain.len() / 4);
        assert!(folded.unfold(stubs) == plain);
    }
}
