//! Shows by a few paths that no variable is forced or equal to another, which is the usual case after a post.

use super::nodes::{NodeId, with_nodes};
use super::{Diagram, Level};

/// Fewer paths seldom tell the variables apart.
const FEWEST_PATHS: usize = 8;

/// A level that every path so far has tested. Any other is free on some path.
struct Suspect {
    level: Level,
    /// A bit for each path.
    values: u64,
}

fn are_told_apart(suspects: &[Suspect], paths: u32) -> bool {
    if suspects.iter().any(|suspect| [0, paths].contains(&suspect.values.count_ones())) {
        return false;
    }
    let mut values: Vec<u64> = suspects.iter().map(|suspect| suspect.values).collect();
    values.sort_unstable();
    values.windows(2).all(|pair| pair[0] != pair[1])
}

impl Diagram {
    /// True only if each variable has both values, and differs from each other one, in some solutions. It gives up
    /// after about this many steps.
    pub fn is_plainly_loose(&self, steps: usize) -> bool {
        let (mut suspects, mut random, mut spent) =
            (Vec::<Suspect>::with_capacity(8), fastrand::Rng::with_seed(0), 0);
        with_nodes(|nodes| {
            for path in 0..u64::BITS {
                let (mut id, mut next, mut kept) = (self.id(), 0, 0);
                while id.value().is_none() && (path == 0 || next < suspects.len()) {
                    let (node, coin) = (nodes[id], random.u32(..));
                    suspects.extend((path == 0).then_some(Suspect { level: node.level, values: 0 }));
                    next += suspects[next..].iter().take_while(|suspect| suspect.level < node.level).count();
                    let known = suspects
                        .get(next)
                        .filter(|suspect| suspect.level == node.level)
                        .map(|suspect| suspect.values);
                    // A value that has not been seen comes first; else the usual one, which leaves most room below.
                    let wanted = match known.map(u64::count_ones) {
                        Some(ones) if path > 0 => ones == 0 || ones < path && coin % path < ones,
                        _ => coin % 2 == 0,
                    };
                    let value = wanted ^ (node.children[usize::from(wanted)] == NodeId::FALSE);
                    if let Some(values) = known {
                        suspects[kept] =
                            Suspect { level: node.level, values: values | u64::from(value) << path };
                        (next, kept) = (next + 1, kept + 1);
                    }
                    (id, spent) = (node.children[usize::from(value)], spent + 1);
                }
                suspects.truncate(kept);
                if are_told_apart(&suspects, path + 1) {
                    return true;
                } else if spent > steps || FEWEST_PATHS * suspects.len() > steps {
                    break;
                }
            }
            false
        })
    }
}
