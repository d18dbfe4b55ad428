//! For the relaxation: among some vertices that are not all, a tour has fewer arcs than vertices (Dantzig, Fulkerson
//! and Johnson). The sets that break this are light cuts, which are found as Stoer and Wagner do.

use crate::learner::{Bound, Separator};

/// The search takes the cube of their number.
const MOST_VERTICES: usize = 200;

/// For each vertex, the numbers of its possible successors with their literals.
pub struct SubtourCuts(pub Vec<Vec<(i64, Bound)>>);

/// Sets of vertices that edges of a total weight below 2 leave.
fn light_cuts(mut weights: Vec<Vec<f64>>) -> Vec<Vec<usize>> {
    let (mut merged, mut cuts) = (Vec::from_iter((0..weights.len()).map(|own| vec![own])), Vec::new());
    let mut alive = Vec::from_iter(0..weights.len());
    while alive.len() > 1 {
        let (mut waiting, mut order) = (Vec::from_iter(alive.iter().map(|&own| (0.0f64, own))), Vec::new());
        while let Some(at) =
            (0..waiting.len()).max_by(|&left, &right| waiting[left].0.total_cmp(&waiting[right].0))
        {
            let next = waiting.swap_remove(at);
            waiting.iter_mut().for_each(|own| own.0 += weights[next.1][own.1]);
            order.push(next);
        }
        let [.., (_, kept), (weight, gone)] = order[..] else { break };
        cuts.extend((weight < 1.98).then(|| merged[gone].clone()));
        alive.retain(|&own| own != gone);
        for &other in &alive {
            weights[kept][other] += weights[gone][other];
            weights[other][kept] = weights[kept][other];
        }
        let members = std::mem::take(&mut merged[gone]);
        merged[kept].extend(members);
    }
    cuts
}

impl Separator for SubtourCuts {
    fn cuts(&self, share: &dyn Fn(Bound) -> f64, visits: &mut usize) -> Vec<(Vec<Bound>, i64)> {
        let count = Some(self.0.len()).filter(|&count| count <= MOST_VERTICES).unwrap_or(0);
        let arcs = |from: usize| self.0[from].iter().map(|&(to, own)| (to as usize - 1, own));
        let mut weights = vec![vec![0.0; count]; count];
        for (from, (to, own)) in (0..count).flat_map(|from| arcs(from).map(move |arc| (from, arc))) {
            weights[from][to] += share(own);
            weights[to][from] = weights[from][to];
        }
        *visits += count.pow(3) / 4 + 4 * count.pow(2);
        let row = |cut: Vec<usize>| {
            let mut is_inside = vec![2 * cut.len() > count; count];
            cut.iter().for_each(|&own| is_inside[own] ^= true);
            let inside = Vec::from_iter((0..count).filter(|&own| is_inside[own]));
            let literals =
                inside.iter().flat_map(|&from| arcs(from)).filter(|arc| is_inside[arc.0]).map(|arc| arc.1);
            (literals.collect(), inside.len() as i64 - 1)
        };
        light_cuts(weights).into_iter().map(row).collect()
    }
}
