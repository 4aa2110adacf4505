//! MPC's orders for things that wait for each other. Each thing is a position in a list, whose
//! item there holds the positions that it waits for.

/// Lists without the links that close a cycle.
pub(super) struct Broken {
    pub acyclic: Vec<Vec<usize>>,
    /// Each ends with the position that it starts with.
    pub cycles: Vec<Vec<usize>>,
}

pub(super) fn break_cycles(waits: &[impl AsRef<[usize]>]) -> Broken {
    let mut acyclic = vec![Vec::new(); waits.len()];
    let mut cycles = Vec::new();
    let (mut is_seen, mut is_open) = (vec![false; waits.len()], vec![false; waits.len()]);
    for start in 0..waits.len() {
        let mut trail = Vec::from_iter((!is_seen[start]).then_some((start, 0)));
        while let Some((item, next)) = trail.pop() {
            let awaited = waits[item].as_ref().get(next).copied();
            (is_seen[item], is_open[item]) = (true, awaited.is_some());
            let Some(awaited) = awaited else { continue };
            trail.push((item, next + 1));
            if is_open[awaited] {
                let steps = trail.iter().map(|step| step.0);
                let cycle = steps.skip_while(|&step| step != awaited);
                cycles.push(cycle.chain([awaited]).collect());
                continue;
            }
            acyclic[item].push(awaited);
            trail.extend((!is_seen[awaited]).then_some((awaited, 0)));
        }
    }
    Broken { acyclic, cycles }
}

/// Puts each item behind all that it waits for, of which the one named last goes first.
struct Walk<'a> {
    waits: &'a [Vec<usize>],
    is_seen: Vec<bool>,
    order: Vec<usize>,
}

impl<'a> Walk<'a> {
    fn new(waits: &'a [Vec<usize>]) -> Self {
        Self {
            waits,
            is_seen: vec![false; waits.len()],
            order: Vec::with_capacity(waits.len()),
        }
    }

    /// Returns what this adds to the order.
    fn visit(&mut self, start: usize) -> &[usize] {
        let known = self.order.len();
        let mut trail = Vec::new();
        let mut next = Some(start);
        loop {
            if let Some(item) = next.filter(|&item| !self.is_seen[item]) {
                self.is_seen[item] = true;
                trail.push((item, self.waits[item].iter()));
            }
            let Some((item, awaited)) = trail.last_mut() else {
                return &self.order[known..];
            };
            next = awaited.next_back().copied();
            if next.is_none() {
                self.order.push(*item);
                trail.pop();
            }
        }
    }

    fn visit_all(mut self, starts: impl IntoIterator<Item = usize>) -> Vec<usize> {
        for start in starts {
            self.visit(start);
        }
        self.order
    }
}

/// The items as listed, but that each pulls what it waits for ahead of itself.
pub(super) fn depth_first(waits: &[Vec<usize>]) -> Vec<usize> {
    Walk::new(waits).visit_all(0..waits.len())
}

/// An order that keeps the items of each group together. Groups are numbered from 0.
pub(super) fn by_group(waits: &[impl AsRef<[usize]>], groups: &[usize]) -> Vec<usize> {
    let count = groups.iter().max().map_or(0, |last| last + 1);
    let mut between = vec![Vec::new(); count];
    let mut within = break_cycles(waits).acyclic;
    for (item, &group) in groups.iter().enumerate() {
        let awaited = waits[item].as_ref().iter().map(|&other| groups[other]);
        between[group].extend(awaited.filter(|&other| other != group));
        within[item].retain(|&other| groups[other] == group);
    }
    for awaited in &mut between {
        awaited.sort_unstable();
        awaited.dedup();
    }
    let ranks = ranks(&giving_way(&between));
    let mut order = depth_first(&within);
    order.sort_by_key(|&item| ranks[groups[item]]);
    order
}

/// The place of each item in an order.
pub(super) fn ranks(order: &[usize]) -> Vec<usize> {
    let mut ranks = vec![0; order.len()];
    for (rank, &item) in order.iter().enumerate() {
        ranks[item] = rank;
    }
    ranks
}

/// How much work [`giving_way`] may do. Each further item can double what it needs.
const MAX_STEPS: usize = 20_000_000;

/// The first item that waits for later ones steps behind the nearest of them, over and over. If
/// that item is part of a cycle, the order stays as it then is.
fn giving_way(waits: &[Vec<usize>]) -> Vec<usize> {
    let is_in_cycle = in_cycles(waits);
    let mut order = Vec::from_iter(0..waits.len());
    let mut ranks = order.clone();
    let (mut settled, mut steps) = (0, 0);
    while let Some(&item) = order.get(settled).filter(|&&item| !is_in_cycle[item]) {
        if steps > MAX_STEPS {
            return Walk::new(waits).visit_all(order);
        }
        let awaited = waits[item].iter().map(|&other| ranks[other]);
        let Some(nearest) = awaited.filter(|&rank| rank > settled).min() else {
            settled += 1;
            continue;
        };
        order[settled..=nearest].rotate_left(1);
        for rank in settled..=nearest {
            ranks[order[rank]] = rank;
        }
        steps += waits[item].len() + nearest - settled;
    }
    order
}

/// Whether each item shares a strongly connected component with another, by Kosaraju's algorithm.
fn in_cycles(waits: &[Vec<usize>]) -> Vec<bool> {
    let mut reversed = vec![Vec::new(); waits.len()];
    for (item, awaited) in waits.iter().enumerate() {
        awaited.iter().for_each(|&other| reversed[other].push(item));
    }
    let mut is_in_cycle = vec![false; waits.len()];
    let mut walk = Walk::new(&reversed);
    for start in depth_first(waits).into_iter().rev() {
        let component = walk.visit(start);
        for &item in component {
            is_in_cycle[item] = component.len() > 1;
        }
    }
    is_in_cycle
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    /// `bc - a` says that `a` waits for `b` and `c`, `b` for nothing, and `c` for `a`.
    fn waits(text: &str) -> Vec<Vec<usize>> {
        let list = |word: &str| {
            let letters = word.bytes().filter(u8::is_ascii_lowercase);
            letters.map(|letter| usize::from(letter - b'a')).collect()
        };
        text.split(' ').map(list).collect()
    }

    fn letters(order: Vec<usize>) -> String {
        let letter = |item: usize| char::from(b'a' + item as u8);
        order.into_iter().map(letter).collect()
    }

    fn is_valid(waits: &[Vec<usize>], order: &[usize]) -> bool {
        let ranks = ranks(order);
        let is_late_enough = |item: usize| waits[item].iter().all(|&o| ranks[o] < ranks[item]);
        order.len() == waits.len() && (0..waits.len()).all(is_late_enough)
    }

    #[test]
    fn a_project_pulls_the_last_named_furthest_ahead() {
        for (text, order) in [
            ("c - -", "cab"),
            ("bc - -", "cba"),
            ("cb - -", "bca"),
            ("bc - b", "bca"),
            ("bcb - -", "bca"),
            ("c d b -", "dbca"),
        ] {
            assert_eq!(letters(depth_first(&waits(text))), order, "{text}");
        }
    }

    #[test]
    fn a_directory_steps_back_until_it_meets_a_cycle() {
        for (text, order) in [
            ("c - -", "bca"),
            ("c c -", "cba"),
            ("cd d - -", "cdab"),
            ("b c b", "bac"),
            ("b a d -", "abcd"),
        ] {
            assert_eq!(letters(giving_way(&waits(text))), order, "{text}");
        }
    }

    #[test]
    fn a_group_stays_in_one_piece() {
        assert_eq!(letters(by_group(&waits("b c -"), &[0, 0, 1])), "cba");
        assert_eq!(letters(by_group(&waits("b - -"), &[0, 1, 1])), "bca");
    }

    #[test]
    fn long_chains_and_dense_graphs_are_sorted() {
        let chain = (1..=50_000).map(|next| Vec::from_iter((next < 50_000).then_some(next)));
        let dense = (1..=300).map(|next| Vec::from_iter(next..300));
        for waits in [Vec::from_iter(chain), Vec::from_iter(dense)] {
            assert!(is_valid(&waits, &depth_first(&waits)));
            assert!(is_valid(&waits, &giving_way(&waits)));
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn both_orders_honour_what_is_left_without_cycles(
            waits in prop::collection::vec(prop::collection::vec(0..9usize, 0..4), 9),
        ) {
            let waits = break_cycles(&waits).acyclic;
            prop_assert!(is_valid(&waits, &depth_first(&waits)));
            prop_assert!(is_valid(&waits, &giving_way(&waits)));
        }
    }
}
