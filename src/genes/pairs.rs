//! Numbers the unordered pairs of some items, so that a table of pairs can be one flat array.

/// The place of a pair of different numbers in the list (0, 1), (0, 2), (1, 2), (0, 3), …
pub fn pair_index(first: usize, second: usize) -> usize {
    let (low, high) = (first.min(second), first.max(second));
    high * (high - 1) / 2 + low
}

pub fn pair_count(items: usize) -> usize {
    items * items.saturating_sub(1) / 2
}
