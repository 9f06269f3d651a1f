//! The `binomial` of Maple and of Maxima asks whether its arguments are negative, which an index without an end
//! cannot answer. Where the start of the range shows that one is not, Ser's own agrees, and gives a formula.

use super::scope;
use crate::syntax::build::name;
use crate::syntax::tree::{Node, NodeKind};

/// In the term of a sum whose index goes up from `start`.
pub(super) fn prefer_formulas(term: &mut Node, index: &str, start: i64) {
    let hides_index = term.as_binder().is_some_and(|(_, inner, _)| &**inner == index);
    if hides_index || scope::function(term).is_some() || matches!(term.kind, NodeKind::Block(_) | NodeKind::For(_)) {
        return;
    }
    term.each_child_mut(&mut |child| prefer_formulas(child, index, start));
    let is_never_negative = |argument: &Node| {
        argument.size_is_at_most(MAX_SIZE)
            && line(argument, index, start).is_some_and(|(first, slope)| first >= 0 && slope >= 0)
    };
    if let NodeKind::Call(head, arguments) = &mut term.kind
        && (head.is_name("maple.maple_binomial") || head.is_name("maxima.maxima_binomial"))
        && arguments.iter().any(is_never_negative)
    {
        **head = name(".binomial", head.span);
    }
}

/// Larger arguments are not looked into.
const MAX_SIZE: usize = 30;

/// The value at the start and the slope, of what is linear in the index with whole coefficients.
fn line(node: &Node, index: &str, start: i64) -> Option<(i64, i64)> {
    let of = |part: &Node| line(part, index, start);
    match &node.kind {
        NodeKind::Name(own) if &**own == index => Some((start, 1)),
        NodeKind::Sum(terms) => terms.iter().try_fold((0, 0), |(first, slope), term| {
            let (own_first, own_slope) = of(&term.node)?;
            let step = if term.inverted { i64::checked_sub } else { i64::checked_add };
            Some((step(first, own_first)?, step(slope, own_slope)?))
        }),
        NodeKind::Product(factors)
            if let [number, other] = &factors[..]
                && !other.inverted =>
        {
            let (factor, (first, slope)) = (number.node.as_integer()?, of(&other.node)?);
            Some((factor.checked_mul(first)?, factor.checked_mul(slope)?))
        }
        _ => Some((node.as_integer()?, 0)),
    }
}
