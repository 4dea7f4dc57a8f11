//! A stable sort that is compiled once. The standard one is compiled anew for each comparison, and
//! each copy adds a few kB to the site. Only long or hot lists need one of their own.

use std::cmp::Ordering;

pub trait Arrange<T> {
    fn arrange_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// Each key is made once.
    fn arrange_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Arrange<T> for [T] {
    fn arrange_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let sources = order(self.len(), &|first, second| compare(&self[first], &self[second]));
        permute(sources, &mut |first, second| self.swap(first, second));
    }

    fn arrange_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        let keys: Vec<K> = self.iter().map(key).collect();
        let sources = order(self.len(), &|first, second| keys[first].cmp(&keys[second]));
        permute(sources, &mut |first, second| self.swap(first, second));
    }
}

/// For each place, where its item is now.
#[inline(never)]
fn order(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|&first, &second| compare(first, second));
    sources
}

#[inline(never)]
fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        // Follow a cycle of the permutation, marking each place as done.
        let mut place = start;
        while sources[place] != start {
            let source = std::mem::replace(&mut sources[place], place);
            swap(place, source);
            place = source;
        }
        sources[place] = place;
    }
}

#[cfg(test)]
mod tests {
    use super::Arrange;
    use crate::random::{below, seeded};

    #[test]
    fn it_sorts_as_the_standard_sort_does() {
        let mut rng = seeded(1, 0);
        for count in 0..60 {
            let items: Vec<(usize, usize)> = (0..count).map(|place| (below(&mut rng, 9), place)).collect();
            let [mut expected, mut by_key, mut by_order] = [(); 3].map(|()| items.clone());
            expected.sort_by_key(|item| item.0);
            by_key.arrange_by_key(|item| item.0);
            by_order.arrange_by(|first, second| first.0.cmp(&second.0));
            assert_eq!((&by_key, &by_order), (&expected, &expected));
        }
    }
}
