//! One sort for every type. The standard library's brings its code anew for each call, which is
//! over a kilobyte of the gzipped wasm each time.

use std::cmp::Ordering;

/// As `sort_by_key`, and as stable.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl FnMut(&T) -> K) {
    if items.len() < 2 {
        return;
    }
    let keys: Vec<_> = items.iter().map(key).collect();
    sort(keys.len(), &|a, b| keys[a].cmp(&keys[b]), &mut |a, b| items.swap(a, b));
}

/// `compare` takes the places that two items had at first.
#[inline(never)]
fn sort(
    count: usize,
    compare: &dyn Fn(usize, usize) -> Ordering,
    swap: &mut dyn FnMut(usize, usize),
) {
    let mut sources: Vec<_> = (0..count).collect();
    sources.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    // Walks each cycle of the permutation. A place that is done becomes its own source.
    for start in 0..count {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == start {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

#[test]
fn agrees_with_the_standard_sort() {
    for count in 0..40_usize {
        let mut ours: Vec<_> = (0..count).map(|n| (n * n * 7 % 11, n)).collect();
        let mut standard = ours.clone();
        sort_by_key(&mut ours, |pair| pair.0);
        standard.sort_by_key(|pair| pair.0);
        assert_eq!(ours, standard);
    }
}
