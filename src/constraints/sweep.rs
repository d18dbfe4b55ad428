//! Dropping the constraints that no live variable is tied to.

use super::{Constraints, Entry};
use crate::algebra::expr::Var;
use crate::algebra::union_find::UnionFind;
use rustc_hash::FxHashMap;

/// The posts since a snapshot, in classes that share no variable.
pub struct Classes {
    entries: Vec<(Entry, Var)>,
    parents: FxHashMap<Var, Var>,
}

impl Classes {
    /// Stands for all that must stay: the variables of the snapshot, and those that are found to be live.
    const LIVE: Var = Var::of_code(u32::MAX);

    fn join(&mut self, left: Var, right: Var) {
        let (left, right) = (self.parents.root(left), self.parents.root(right));
        self.parents.extend((left != right).then_some((left.min(right), left.max(right))));
    }

    pub fn keep(&mut self, var: Var) {
        self.join(var, Classes::LIVE);
    }

    pub fn is_kept(&mut self, var: Var) -> bool {
        self.parents.root(var) == Classes::LIVE
    }
}

impl Constraints {
    pub fn classes_since(&self, snapshot: &Constraints) -> Classes {
        let mut classes = Classes { entries: Vec::new(), parents: FxHashMap::default() };
        for entry in self.history.newest(self.history.len() - snapshot.history.len()) {
            let vars = [&entry.posted]
                .into_iter()
                .chain(entry.written.as_deref())
                .flat_map(|constraint| constraint.vars());
            let vars = vars.filter(|var| !var.is_constant() || self.booleans().has_twins());
            let vars: Vec<Var> = vars
                .map(
                    |var| if var.is_constant() || var.index() < snapshot.count { Classes::LIVE } else { var },
                )
                .collect();
            vars.iter().for_each(|&var| classes.join(var, vars[0]));
            classes.entries.extend(vars.first().map(|&var| (entry.clone(), var)));
        }
        classes
    }

    /// Drops the classes that are not kept, and these variables, which may be in no post.
    pub fn sweep(&mut self, snapshot: &Constraints, mut classes: Classes, mut dead: Vec<Var>) {
        self.history = snapshot.history.clone();
        self.unrefuted_posts = self.unrefuted_posts.min(self.history.len());
        for (entry, var) in std::mem::take(&mut classes.entries) {
            if classes.is_kept(var) {
                self.history.push(entry)
            } else {
                dead.extend(entry.posted.vars().into_iter().filter(|var| !var.is_constant()))
            }
        }
        dead.retain(|&var| !classes.is_kept(var));
        dead.sort_unstable();
        dead.dedup();
        self.sets.forget(&dead);
        if !self.numbers.network.is_empty() {
            self.numbers_mut().forget(&dead);
        }
    }
}
