//! Exact edit distance between ordered forests, with its mapping. Inserting, deleting and relabelling cost 1.
//!
//! Two screens of an app mostly agree, so equal parts are peeled off first, which never changes the distance.
//! Zhang and Shasha's algorithm does the rest, from whichever side costs less.

use crate::ui::{Key, Layout};
use std::ops::Range;

/// The largest table, and the most cell updates, that one comparison may take: 440 MB, and some ten seconds.
/// Two layouts that fit have under 2^16 views together, so a distance takes two bytes.
const MAX_CELLS: u64 = 110_000_000;
const MAX_STEPS: u64 = 5_000_000_000;

#[derive(Debug, thiserror::Error)]
#[error("the layouts differ in parts of {0} and {1} views, too many for an exact distance; compare smaller screens")]
pub struct TooDifferent(usize, usize);

/// Nodes in preorder.
pub struct Forest {
    pub(crate) labels: Vec<Key>,
    /// How many nodes each one's subtree has.
    pub(crate) sizes: Vec<usize>,
}

impl Forest {
    pub(crate) fn of(layout: &Layout, label: impl Fn(usize) -> Key) -> Forest {
        let views = 0..layout.views().len();
        Forest { labels: views.clone().map(label).collect(), sizes: views.map(|v| layout.subtree(v).len()).collect() }
    }

    /// Labelled as the paper's effects are.
    pub fn new(layout: &Layout) -> Forest {
        Forest::of(layout, |view| layout[view].label())
    }

    pub fn distance(&self, other: &Forest) -> Result<usize, TooDifferent> {
        let (x, y) = peel(self, other, &mut Vec::new());
        if x.is_empty() || y.is_empty() {
            return Ok(x.len() + y.len());
        }
        let (a, b) = cheaper_sides(self, x, other, y)?;
        Ok(Tables::filled(&a, &b).trees.last().map_or(0, |distance| *distance as usize))
    }

    fn trees(&self, part: Range<usize>) -> Vec<Range<usize>> {
        let tree = |root: usize| (root < part.end).then(|| root..root + self.sizes[root]);
        std::iter::successors(tree(part.start), |last| tree(last.end)).collect()
    }
}

/// The pairs of nodes that a shortest edit script keeps or relabels, in order. It deletes and inserts the others.
pub(crate) fn mapping(a: &Forest, b: &Forest) -> Result<Vec<(usize, usize)>, TooDifferent> {
    let mut pairs = Vec::new();
    let (x, y) = peel(a, b, &mut pairs);
    if !x.is_empty() && !y.is_empty() {
        let (a, b) = cheaper_sides(a, x, b, y)?;
        Tables::filled(&a, &b).trace_back(&mut pairs);
    }
    pairs.sort_unstable();
    Ok(pairs)
}

fn cheaper_sides(a: &Forest, x: Range<usize>, b: &Forest, y: Range<usize>) -> Result<(Side, Side), TooDifferent> {
    let [left, right] =
        [false, true].map(|mirrored| (Side::new(a, x.clone(), mirrored), Side::new(b, y.clone(), mirrored)));
    let steps = |(a, b): &(Side, Side)| a.steps() * b.steps();
    let best = if steps(&left) <= steps(&right) { left } else { right };
    let is_too_much = x.len() as u64 * y.len() as u64 > MAX_CELLS || steps(&best) > MAX_STEPS;
    if is_too_much { Err(TooDifferent(x.len(), y.len())) } else { Ok(best) }
}

/// Pairs off equal trees at both ends, and a sole root that both share. Returns what is left of each forest.
fn peel(a: &Forest, b: &Forest, pairs: &mut Vec<(usize, usize)>) -> (Range<usize>, Range<usize>) {
    let mut x = 0..a.labels.len();
    let mut y = 0..b.labels.len();
    let are_equal = |(s, t): &(&Range<usize>, &Range<usize>)| {
        a.labels[(*s).clone()] == b.labels[(*t).clone()] && a.sizes[(*s).clone()] == b.sizes[(*t).clone()]
    };
    loop {
        let left = a.trees(x.clone());
        let right = b.trees(y.clone());
        let front = left.iter().zip(&right).take_while(are_equal).count();
        let back = left[front..].iter().rev().zip(right[front..].iter().rev()).take_while(are_equal).count();
        let lead: usize = left[..front].iter().map(Range::len).sum();
        let tail: usize = left[left.len() - back..].iter().map(Range::len).sum();
        pairs.extend((x.start..x.start + lead).zip(y.start..).chain((x.end - tail..x.end).zip(y.end - tail..)));
        x = x.start + lead..x.end - tail;
        y = y.start + lead..y.end - tail;
        let one_each = left.len() == front + back + 1 && right.len() == left.len();
        if !one_each || a.labels[x.start] != b.labels[y.start] {
            return (x, y);
        }
        pairs.push((x.start, y.start));
        x.start += 1;
        y.start += 1;
    }
}

/// Part of a forest in postorder, under an added root that makes it a tree.
struct Side {
    /// Each node's index in its forest. The added root has none.
    nodes: Vec<usize>,
    labels: Vec<Key>,
    leftmost: Vec<usize>,
    keyroots: Vec<usize>,
}

impl Side {
    fn new(forest: &Forest, part: Range<usize>, mirrored: bool) -> Side {
        // Preorder read backwards is the mirror image's postorder.
        let mut nodes: Vec<usize> = part.rev().collect();
        if !mirrored {
            nodes.sort_by_key(|&node| node + forest.sizes[node]);
        }
        let labels = nodes.iter().map(|&node| forest.labels[node]).chain([Key::default()]).collect();
        let leftmost: Vec<usize> = nodes.iter().enumerate().map(|(i, &n)| i + 1 - forest.sizes[n]).chain([0]).collect();
        let mut seen = vec![false; leftmost.len()];
        let mut keyroots: Vec<usize> =
            (0..leftmost.len()).rev().filter(|&i| !std::mem::replace(&mut seen[leftmost[i]], true)).collect();
        keyroots.reverse();
        Side { nodes, labels, leftmost, keyroots }
    }

    /// Tells the distance from a lone node to each subtree.
    fn distances_from(&self, label: Key, mut tell: impl FnMut(usize, u16)) {
        let mut after_last_match = 0;
        for (node, (&own, &first)) in self.labels.iter().zip(&self.leftmost).enumerate() {
            after_last_match = if own == label { node + 1 } else { after_last_match };
            tell(node, (node - first) as u16 + u16::from(after_last_match <= first));
        }
    }

    fn steps(&self) -> u64 {
        self.keyroots.iter().map(|&root| (root + 1 - self.leftmost[root]) as u64).sum()
    }
}

struct Tables<'a> {
    a: &'a Side,
    b: &'a Side,
    /// The distance between each two subtrees.
    trees: Vec<u16>,
    /// The distance between each two prefixes of the pair of subtrees in hand.
    forests: Vec<u16>,
}

impl<'a> Tables<'a> {
    fn filled(a: &'a Side, b: &'a Side) -> Tables<'a> {
        let n = a.labels.len();
        let m = b.labels.len();
        let mut tables = Tables { a, b, trees: vec![0; n * m], forests: vec![0; (n + 1) * (m + 1)] };
        let is_leaf = |side: &Side, root: usize| side.leftmost[root] == root;
        // Most keyroots are leaves. One is as far from a tree as that has nodes, less one if any has its label.
        for &i in a.keyroots.iter().filter(|&&i| is_leaf(a, i)) {
            b.distances_from(a.labels[i], |y, distance| tables.trees[i * m + y] = distance);
        }
        for &j in b.keyroots.iter().filter(|&&j| is_leaf(b, j)) {
            a.distances_from(b.labels[j], |x, distance| tables.trees[x * m + j] = distance);
        }
        let inner = Vec::from_iter(b.keyroots.iter().copied().filter(|&j| !is_leaf(b, j)));
        for &i in a.keyroots.iter().filter(|&&i| !is_leaf(a, i)) {
            inner.iter().for_each(|&j| tables.compare(i, j));
        }
        tables
    }

    fn compare(&mut self, i: usize, j: usize) {
        let a = self.a;
        let b = self.b;
        let first_a = a.leftmost[i];
        let first_b = b.leftmost[j];
        let width = j - first_b + 2;
        self.forests[..width].iter_mut().zip(0..).for_each(|(cell, inserted)| *cell = inserted);
        for x in first_a..=i {
            let (done, row) = self.forests.split_at_mut((x - first_a + 1) * width);
            let above = &done[done.len() - width..];
            let before = &done[(a.leftmost[x] - first_a) * width..];
            let trees = &mut self.trees[x * b.labels.len()..][first_b..=j];
            let mut left = above[0] + 1;
            row[0] = left;
            let cells = row[1..width].iter_mut().zip(&above[1..]).zip(trees).zip(&b.leftmost[first_b..]);
            if a.leftmost[x] != first_a {
                for (((cell, up), tree), leftmost) in cells {
                    left = (left + 1).min((up + 1).min(before[leftmost - first_b] + *tree));
                    *cell = left;
                }
                continue;
            }
            for (column, (((cell, up), tree), leftmost)) in cells.enumerate() {
                let skip = left.min(*up) + 1;
                if *leftmost == first_b {
                    *tree = skip.min(above[column] + u16::from(a.labels[x] != b.labels[first_b + column]));
                }
                left = skip.min(before[leftmost - first_b] + *tree);
                *cell = left;
            }
        }
    }

    fn trace_back(mut self, pairs: &mut Vec<(usize, usize)>) {
        let a = self.a;
        let b = self.b;
        // The added roots are left out of the walk: pairing them is free, and always among the best.
        let mut pending = vec![(a.nodes.len(), b.nodes.len(), 0)];
        while let Some((i, j, with_roots)) = pending.pop() {
            self.compare(i, j);
            let first_a = a.leftmost[i];
            let first_b = b.leftmost[j];
            let cost = |x: usize, y: usize| self.forests[(x - first_a) * (j - first_b + 2) + y - first_b];
            let mut x = i + with_roots;
            let mut y = j + with_roots;
            while x > first_a && y > first_b {
                let left_a = a.leftmost[x - 1];
                let left_b = b.leftmost[y - 1];
                if cost(x, y) == cost(x - 1, y) + 1 {
                    x -= 1;
                } else if cost(x, y) == cost(x, y - 1) + 1 {
                    y -= 1;
                } else if (left_a, left_b) == (first_a, first_b) {
                    x -= 1;
                    y -= 1;
                    pairs.push((a.nodes[x], b.nodes[y]));
                } else {
                    pending.push((x - 1, y - 1, 1));
                    x = left_a;
                    y = left_b;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use std::collections::HashMap;

    fn forest(nodes: &[(usize, u64)]) -> Forest {
        let mut depths: Vec<usize> = Vec::new();
        nodes.iter().for_each(|(depth, _)| depths.push(depths.last().map_or(0, |last| (last + 1).min(*depth))));
        let size = |i: usize| 1 + depths[i + 1..].iter().take_while(|&&depth| depth > depths[i]).count();
        Forest { labels: nodes.iter().map(|node| Key(node.1)).collect(), sizes: (0..nodes.len()).map(size).collect() }
    }

    type Parts = (Range<usize>, Range<usize>);

    /// The definition, word for word: delete the first root, insert it, or pair the two first trees.
    fn naive(a: &Forest, b: &Forest, (x, y): Parts, known: &mut HashMap<Parts, usize>) -> usize {
        if x.is_empty() || y.is_empty() {
            return x.len() + y.len();
        }
        if let Some(&distance) = known.get(&(x.clone(), y.clone())) {
            return distance;
        }
        let i = x.start + a.sizes[x.start];
        let j = y.start + b.sizes[y.start];
        let delete = 1 + naive(a, b, (x.start + 1..x.end, y.clone()), known);
        let insert = 1 + naive(a, b, (x.clone(), y.start + 1..y.end), known);
        let pair = usize::from(a.labels[x.start] != b.labels[y.start])
            + naive(a, b, (x.start + 1..i, y.start + 1..j), known)
            + naive(a, b, (i..x.end, j..y.end), known);
        *known.entry((x, y)).or_insert(delete.min(insert).min(pair))
    }

    fn assert_shortest_and_valid(a: &Forest, b: &Forest) {
        let pairs = mapping(a, b).unwrap();
        let n = a.labels.len();
        let m = b.labels.len();
        let relabelled = pairs.iter().filter(|&&(x, y)| a.labels[x] != b.labels[y]).count();
        assert_eq!(n + m - 2 * pairs.len() + relabelled, naive(a, b, (0..n, 0..m), &mut HashMap::new()));
        assert_eq!(a.distance(b).unwrap(), n + m - 2 * pairs.len() + relabelled);
        for (at, &(x, y)) in pairs.iter().enumerate() {
            for &(u, v) in &pairs[at + 1..] {
                assert!(x < u && y < v, "one to one, and in order");
                assert_eq!(u < x + a.sizes[x], v < y + b.sizes[y], "ancestors stay ancestors");
            }
        }
    }

    fn nodes(most: usize) -> impl Strategy<Value = Vec<(usize, u64)>> {
        prop::collection::vec((0..5usize, 0..3u64), 0..most)
    }

    proptest! {
        #![proptest_config(crate::seeded(2_000))]

        #[test]
        fn unrelated_forests_get_a_shortest_valid_mapping(a in nodes(14), b in nodes(14)) {
            assert_shortest_and_valid(&forest(&a), &forest(&b));
        }

        #[test]
        fn forests_with_equal_ends_get_a_shortest_valid_mapping(
            head in nodes(8), a in nodes(5), b in nodes(5), tail in nodes(8),
        ) {
            let around = |middle: &[(usize, u64)]| forest(&[&head, middle, &tail].concat());
            assert_shortest_and_valid(&around(&a), &around(&b));
        }
    }

    #[test]
    fn huge_unrelated_forests_are_refused() {
        let flat = |label| Forest { labels: vec![Key(label); 11_000], sizes: vec![1; 11_000] };
        assert!(mapping(&flat(1), &flat(2)).is_err());
        assert_eq!(mapping(&flat(1), &flat(1)).unwrap().len(), 11_000);
    }
}
