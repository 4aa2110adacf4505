//! Puts things after those that they depend on.

/// Nodes of which each depends on the next, and the last on the first.
#[derive(Debug, PartialEq, Eq)]
pub struct Cycle(pub Vec<usize>);

/// Every node that `starts` lead to, each after all that it `needs`. Nodes are the numbers below
/// `count`. Where that leaves a choice, they keep the order in which they are first named.
pub fn dependencies_first<Needs: Iterator<Item = usize>>(
    count: usize,
    starts: impl IntoIterator<Item = usize>,
    needs: impl Fn(usize) -> Needs,
) -> Result<Vec<usize>, Cycle> {
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        New,
        Open,
        Done,
    }
    let mut states = vec![State::New; count];
    let mut order = Vec::new();
    // A stack of our own, because chains can be thousands of nodes long.
    let mut stack = Vec::new();
    for start in starts {
        if states[start] == State::New {
            stack.push((start, needs(start)));
        }
        while let Some((current, remaining)) = stack.last_mut() {
            states[*current] = State::Open;
            match remaining.find(|&next| states[next] != State::Done) {
                Some(next) if states[next] == State::Open => {
                    let open = stack.iter().map(|(node, _)| *node);
                    return Err(Cycle(open.skip_while(|&node| node != next).collect()));
                }
                Some(next) => stack.push((next, needs(next))),
                None => {
                    states[*current] = State::Done;
                    order.push(*current);
                    stack.pop();
                }
            }
        }
    }
    Ok(order)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_diamond_is_ordered_and_a_cycle_is_named() {
        let order = |edges: &[&[usize]]| {
            dependencies_first(edges.len(), [0], |node| edges[node].iter().copied())
        };
        assert_eq!(
            order(&[&[2, 1], &[3], &[3], &[], &[0]]),
            Ok(vec![3, 2, 1, 0])
        );
        assert_eq!(order(&[&[1], &[2], &[1]]), Err(Cycle(vec![1, 2])));
    }
}
