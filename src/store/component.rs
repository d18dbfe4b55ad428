//! A connected component of variables, with its posts and the factors that solve them.

use crate::algebra::expr::Var;
use crate::algebra::solved::{BooleFactor, Solved, definitions::Definitions};
use crate::persistent::Rope;
use crate::solvers::boolean::sat::session::SatSession;
use crate::solvers::portfolio::problem::Post;
use std::cell::RefCell;
use std::rc::Rc;
/// A component is named after one of its variables.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct ComponentId(pub Var);

#[derive(Clone)]
pub struct Component {
    pub vars: Rope<Var>,
    /// How many of the variables are not bound.
    pub open: usize,
    /// Together they say all there is to say, also of the variables that have been bound since.
    pub posts: Rope<Rc<Post>>,
    pub has_constants: bool,
    /// The first factor. It stays whatever happens to the rest.
    pub definitions: Definitions,
    pub rest: Rest,
    /// The posts that the solved form, or else the store's witness, has yet to be checked against.
    pub unchecked: Rope<Rc<Post>>,

    pub effort: Effort,
}

/// The factor that solves what the definitions leave.
#[derive(Clone)]
pub enum Rest {
    Boole(BooleFactor),
    Loewenheim(LoewenheimFactor),
}

/// The posts as they are, with one solution. The store keeps that, as its witness.
#[derive(Clone, Default)]
pub struct LoewenheimFactor {
    /// The solver that finds the next solution when a post refutes this one.
    pub session: Rc<RefCell<SatSession>>,
}

/// What diagrams have cost this component, in steps.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub spent: usize,
    /// What it took to build a diagram that beat the CDCL solver.
    pub proven: usize,
    /// The largest budget within which no diagram could be built.
    pub refuted: usize,
    /// How many variables were open when the diagram was last given up.
    pub open_at_failure: usize,
}

impl Component {
    pub fn new(rest: Rest) -> Component {
        let (vars, posts, definitions, unchecked, effort) = Default::default();
        Component { vars, open: 0, posts, has_constants: false, definitions, rest, unchecked, effort }
    }

    pub fn is_loewenheim(&self) -> bool {
        matches!(self.rest, Rest::Loewenheim(_))
    }

    /// The definitions with the Boole factor, if the rest is one.
    pub fn solved(&self) -> Option<Solved> {
        let Rest::Boole(rest) = &self.rest else { return None };
        Some(Solved { definitions: self.definitions.clone(), rest: rest.clone() })
    }

    /// Like [`Component::solved`], but moves them out, so that changing them copies nothing.
    pub fn take_solved(&mut self) -> Option<Solved> {
        let Rest::Boole(rest) = &mut self.rest else { return None };
        Some(Solved { rest: std::mem::take(rest), definitions: std::mem::take(&mut self.definitions) })
    }

    pub fn put_solved(&mut self, solved: Solved) {
        (self.definitions, self.rest) = (solved.definitions, Rest::Boole(solved.rest));
    }

    /// The posts, oldest first.
    pub fn sorted_posts(&self) -> Vec<&Post> {
        let mut posts: Vec<&Post> = self.posts.items().into_iter().map(|post| &**post).collect();
        posts.sort_by_key(|post| post.id);
        posts
    }
}
