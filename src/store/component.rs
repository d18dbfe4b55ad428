//! A connected component of variables, with its posts and the factor that solves them.

use crate::algebra::expr::{Expr, Notation, Var};
use crate::algebra::solved::Solved;
use crate::persistent::Rope;
use crate::solvers::sat::session::Session;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// Orders posts by time, and is never given twice, even after backtracking.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct PostId(u64);

/// A posted equation `expr = 1`.
pub struct Post {
    pub id: PostId,
    pub expr: Expr,
    pub notation: Option<Notation>,
    /// It belongs to a question, and will be taken back at once.
    pub is_probe: bool,
}

impl Post {
    pub fn new(expr: Expr, notation: Option<Notation>, is_probe: bool) -> Rc<Post> {
        thread_local! { static POSTED: Cell<u64> = const { Cell::new(0) }; }
        Rc::new(Post { id: PostId(POSTED.replace(POSTED.get() + 1)), expr, notation, is_probe })
    }
}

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
    /// Definitions and a Boole factor; without them, the component is a Löwenheim factor.
    pub solved: Option<Solved>,
    /// The posts that the solved form, or else the store's witness, has yet to be checked against.
    pub unchecked: Rope<Rc<Post>>,
    pub session: Rc<RefCell<Session>>,
    pub effort: Effort,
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
    pub fn new(solved: Option<Solved>) -> Component {
        let (vars, posts, unchecked, session, effort) = Default::default();
        Component { vars, open: 0, posts, has_constants: false, solved, unchecked, session, effort }
    }

    /// The posts, oldest first.
    pub fn sorted_posts(&self) -> Vec<&Post> {
        let mut posts: Vec<&Post> = self.posts.items().into_iter().map(|post| &**post).collect();
        posts.sort_by_key(|post| post.id);
        posts
    }
}
