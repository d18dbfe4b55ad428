//! A fixed problem, as every method gets it.

use crate::algebra::expr::{Expr, Notation, Ones};
use crate::algebra::solved::Solved;
use crate::persistent::Rope;
use crate::solvers::boolean::sat::session::SatSession;
use std::cell::{Cell, LazyCell, RefCell};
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

/// A part of a problem that takes as long to gather as the problem is large, and that not every method reads.
pub type Lazy<T> = LazyCell<T, Box<dyn FnOnce() -> T>>;

pub fn lazy<T>(gather: impl FnOnce() -> T + 'static) -> Lazy<T> {
    LazyCell::new(Box::new(gather))
}

pub struct Problem {
    pub context: super::context::Context,
    /// As they were posted. A solver that follows the problem as it grows knows them by their numbers.
    pub posts: Rope<Rc<Post>>,
    /// The posts, with the values of the variables that have been bound since. They say all there is to say.
    pub equations: Lazy<Vec<Expr>>,
    /// The sums that the equations imply, in solved form.
    pub parity_rows: Lazy<Vec<Expr>>,
    pub has_constants: bool,
    /// What earlier questions have found, for methods to start from.
    pub solved: Option<Solved>,
    pub witness: Lazy<Option<Ones>>,
    pub session: Rc<RefCell<SatSession>>,
    /// The largest budget within which no diagram could be built.
    pub refuted: Cell<usize>,
}

impl Problem {
    /// Whether all posts hold if just these variables and constants are 1.
    pub fn holds(&self, ones: &Ones) -> bool {
        self.equations.iter().all(|equation| equation.evaluate(|var| ones.contains(&var)))
    }

    /// The posts, oldest first.
    pub fn sorted_posts(&self) -> Vec<&Post> {
        let mut posts: Vec<&Post> = self.posts.items().into_iter().map(|post| &**post).collect();
        posts.sort_by_key(|post| post.id);
        posts
    }
}
