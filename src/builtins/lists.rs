//! The operations on lists that the library in Ser builds on.

use crate::budget;
use crate::error::{Error, Result};
use crate::eval::{Arguments, Builtin, Fold, Intrinsic, List, Role, Value};

pub static BUILTINS: &[Builtin] = &[
    Builtin::new("len(list)", len)
        .doc("The number of items of a list or a range, or of characters of a text.")
        .example("len([4, 5, 6])  # => 3"),
    Builtin::new("map(f, list)", |call| Fold::Sequence.apply(call.runtime, call.function(0)?, &call[1]))
        .doc("The list of f(v) for each item v of a list or a range.")
        .example("map(k -> k!, [3, 4])  # => [6, 24]"),
    Builtin::new("filter(f, list)", filter)
        .doc("The items v of a list or a range for which f(v) is true.")
        .example("filter(is_prime, 10..20)  # => [11, 13, 17, 19]"),
    Builtin::new("apply(f, list)", |call| call.runtime.call(call.function(0)?, call.list(1)?))
        .doc("Calls f with the items as its arguments.")
        .example("apply(binomial, [5, 2])  # => 10"),
    Builtin::new("append(list, v)", |call| joined(&[call.list(0)?, &call[1..]]))
        .intrinsic(Intrinsic::Append)
        .doc("The list with v added at its end. `a := append(a, v)` takes constant time.")
        .example("append([1, 2], 3)  # => [1, 2, 3]"),
    Builtin::new("concat(...lists)", |call| {
        joined(&(0..call.len()).map(|index| call.list(index)).collect::<Result<Vec<_>>>()?)
    })
    .doc("The lists joined into one.")
    .example("concat([1, 2], [], [3])  # => [1, 2, 3]"),
    Builtin::new("reverse(list)", reverse)
        .doc("The items in the opposite order.")
        .example("reverse([1, 2, 3])  # => [3, 2, 1]"),
    Builtin::new("sort(list, key?)", sort)
        .doc("The items in increasing order, or in that of key(item). Equal ones keep their order.")
        .example("sort([3, 1/2, 2])  # => [1/2, 2, 3]\nsort([-3, 1, 2], abs)  # => [1, 2, -3]"),
    Builtin::new("unique(list)", |call| Ok(Value::distinct(call.list(0)?)?.into()))
        .role(Role::Inspects)
        .doc("The list without the items that equal an earlier one, as `=` decides it.")
        .example("unique([3, 1, 3, 2, 1])  # => [3, 1, 2]"),
    Builtin::new("is_list(v)", |call| Ok(matches!(call[0], Value::List(_)).into()))
        .doc("Whether v is a list.")
        .example("is_list([])  # => true"),
];

fn len(call: &Arguments) -> Result<Value> {
    Ok(match &call[0] {
        Value::Text(text) => text.chars().count(),
        Value::Range(_) => i64::try_from(call.items(0)?.left()).map_err(|_| Error::too_large("the range"))? as usize,
        _ => call.list(0)?.len(),
    }
    .into())
}

fn joined(lists: &[&[Value]]) -> Result<Value> {
    List::allow(lists.iter().map(|list| list.len()).sum())?;
    Ok(lists.concat().into())
}

fn reverse(call: &Arguments) -> Result<Value> {
    let items = call.list(0)?;
    List::allow(items.len()).map(|()| items.iter().rev().cloned().collect())
}

fn filter(call: &Arguments) -> Result<Value> {
    let (test, mut kept) = (call.function(0)?, List::from(Vec::new()));
    for item in call.items(1)? {
        budget::check()?;
        match call.runtime.call(test, std::slice::from_ref(&item))? {
            Value::Bool(true) => kept.push(item)?,
            Value::Bool(false) => {}
            other => return Err(call.blame(0, other.mismatch("the result of the test", "true or false"))),
        }
    }
    Ok(Value::List(kept))
}

fn sort(call: &Arguments) -> Result<Value> {
    let (items, key) = (call.list(0)?, call.optional(1, Arguments::function)?);
    List::allow(items.len())?;
    // The keys, and the positions while they are merged.
    budget::reserve(2 * size_of_val(items))?;
    let key_of = |item: &Value| key.map_or(Ok(item.clone()), |key| call.runtime.call(key, std::slice::from_ref(item)));
    let keys = items.iter().map(key_of).collect::<Result<Vec<_>>>()?;
    Ok(sorted(&keys, 0..items.len())?.into_iter().map(|position| items[position].clone()).collect())
}

/// A merge sort of positions. The standard one has no way out when a comparison fails or is interrupted.
fn sorted(keys: &[Value], positions: std::ops::Range<usize>) -> Result<Vec<usize>> {
    if positions.len() < 2 {
        return Ok(positions.collect());
    }
    budget::check()?;
    let middle = positions.start.midpoint(positions.end);
    let mut merged = Vec::with_capacity(positions.len());
    let mut right = sorted(keys, middle..positions.end)?.into_iter().peekable();
    for left in sorted(keys, positions.start..middle)? {
        while let Some(&next) = right.peek()
            && keys[next].compare(&keys[left])?.is_lt()
        {
            merged.extend(right.next());
        }
        merged.push(left);
    }
    merged.extend(right);
    Ok(merged)
}
