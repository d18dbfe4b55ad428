//! Moves that leave a round trip one: a stretch is turned round, or put elsewhere.

use super::slots::SlotId;
use super::walk::RandomWalk;

/// Stops are numbered from 0, and the value of one's slot is the number of the next from 1.
pub struct Tour {
    order: Vec<usize>,
    places: Vec<usize>,
}

impl Tour {
    pub fn of(stops: &[SlotId], values: &[i64]) -> Tour {
        let walk = std::iter::successors(Some(0), |&stop| Some(values[stops[stop]] as usize - 1));
        let (order, mut places): (Vec<usize>, _) = (walk.take(stops.len()).collect(), vec![0; stops.len()]);
        order.iter().enumerate().for_each(|(place, &stop)| places[stop] = place);
        Tour { order, places }
    }
}

impl RandomWalk {
    /// Each tour goes on to the cheapest stop that it has not been to.
    pub fn start_tours(&mut self) {
        for stops in &self.slots.tours {
            let (mut is_visited, mut at) = (vec![false; stops.len()], 0);
            for _ in stops {
                is_visited[at] = true;
                let ranked = self.slots.all[stops[at]].ranking.iter().map(|&value| value as usize - 1);
                let next = ranked.chain(0..stops.len()).find(|&stop| !is_visited[stop]).unwrap_or(0);
                (self.values[stops[at]], at) = (next as i64 + 1, next);
            }
        }
    }

    /// Changes a tour so that a slot's stop is next to the one that this value names.
    pub fn reroute(&mut self, id: SlotId, value: i64) {
        let Some((tour, first)) = self.slots.all[id].stop else { return };
        let Tour { order, places } = &self.tours[tour];
        let (count, start) = (order.len(), places[first]);
        // From here on, a stop is known by how far after the first it comes.
        let far = (places[value as usize - 1] + count - start) % count;
        let link = |walk: &mut RandomWalk, from: usize, to: usize| {
            let [from, to] = [from, to].map(|ahead| walk.tours[tour].order[(start + ahead) % count]);
            walk.assign(walk.slots.tours[tour][from], to as i64 + 1);
        };
        let turn =
            |walk: &mut RandomWalk, from: usize, to: usize| (from..to).for_each(|at| link(walk, at + 1, at));
        if far < 2 {
            return;
        }
        match self.random.u8(..4) {
            0 if 2 * far <= count => {
                turn(self, 1, far);
                link(self, 0, far);
                link(self, 1, far + 1);
            }
            0 => {
                turn(self, far + 1, count);
                link(self, far, 0);
                link(self, far + 1, 1);
            }
            1 => {
                let from = far - self.mostly_small((far as i64 - 1).min(4)) as usize;
                turn(self, from, far);
                link(self, 0, far);
                link(self, from, 1);
                link(self, from - 1, far + 1);
            }
            _ => {
                let last = far + self.mostly_small((count - far) as i64) as usize;
                link(self, 0, far);
                link(self, last, 1);
                link(self, far - 1, last + 1);
            }
        }
    }
}
