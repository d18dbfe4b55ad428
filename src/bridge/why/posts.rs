//! The history of posts as the items that a person wrote, and which of them clash.

use super::SHORTEST_TRIAL;
use crate::algebra::expr::Var;
use crate::constraints::ask::clash::shrink;
use crate::constraints::{Claim, Constraints, Entry, Forced, Site, Text};
use crate::host::memos::Evidence;
use crate::limits::{self, Limited};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::rc::Rc;
use std::time::Instant;

/// At most so many forced values are explained.
const MOST_VALUES: usize = 5;

/// One goal, or one item of the list of `set/1`, with the claims that it has become.
#[derive(Clone)]
pub struct Post {
    pub claims: Vec<Claim>,
    pub site: Site,
    /// The text of the whole call, and the item's position in that.
    pub text: Option<(Rc<OnceCell<Text>>, Option<usize>)>,
}

impl Evidence {
    pub fn posts(&self, as_written: bool) -> Vec<Post> {
        let (mut posts, mut places) = (Vec::<Post>::new(), FxHashMap::default());
        for Entry { posted, written, site, text } in self.history.items() {
            let text = text.as_ref().filter(|own| own.get().is_some());
            for part in written.as_deref().filter(|_| as_written).unwrap_or(posted).conjuncts() {
                let call = text.map(|own| (Rc::as_ptr(own).addr(), part.item()));
                let key = call.or(part.source().map(|source| (Rc::as_ptr(source).addr(), None)));
                match key
                    .map(|key| *places.entry(key).or_insert(posts.len()))
                    .and_then(|place| posts.get_mut(place))
                {
                    Some(post) => post.claims.push(part),
                    None => posts.push(Post {
                        text: text.map(|own| (own.clone(), part.item())),
                        claims: vec![part],
                        site: *site,
                    }),
                }
            }
        }
        posts
    }

    fn clashes(&self, start: &Constraints, posts: &[Post], is_exact: bool) -> Limited<bool> {
        let claims = Vec::from_iter(posts.iter().flat_map(|post| &post.claims).cloned());
        if is_exact {
            return Ok(!start.allows(&claims)?);
        }
        let mut replayed = start.clone();
        claims.iter().try_fold(false, |has_failed, claim| Ok(has_failed || replayed.post(claim)?.is_none()))
    }

    /// Narrows `core` down to a minimal part of the posts that cannot be added to `start`. It stays empty if all can.
    pub fn find_core(&self, start: &Constraints, core: &mut Vec<Post>) -> Limited<()> {
        // Values that labeling gave are not in the history, so the written forms may not clash without them.
        for (is_exact, as_written) in [(false, true), (false, false), (true, true), (true, false)] {
            *core = self.posts(as_written);
            let began = Instant::now();
            if (is_exact || !self.was_search) && self.clashes(start, core, is_exact)? {
                let time = SHORTEST_TRIAL.max(4 * began.elapsed());
                return shrink(core, |fewer| {
                    Ok(limits::within(time, || self.clashes(start, fewer, is_exact))? == Some(true))
                });
            }
        }
        core.clear();
        Ok(())
    }

    /// Some values that the posts force: of the query's variables, or else the latest that a program has.
    pub fn forced(&self) -> Limited<Vec<(Var, Forced)>> {
        let (mut replayed, mut forced, mut written) = (self.blank.clone(), Vec::new(), FxHashSet::default());
        for Entry { posted, text, .. } in self.history.items() {
            forced.extend(replayed.post(posted)?.unwrap_or_default());
            match (text.as_ref().and_then(|own| own.get()), posted) {
                (Some(text), _) => written.extend(text.phrase.vars()),
                (None, Claim::Numbers(statement)) => written.extend(statement.source.vars()),
                (None, _) => written.extend(posted.vars()),
            }
        }
        let is_named = |var: Var| self.names.iter().any(|name| name.0 == var);
        forced.retain(|entry| written.remove(&entry.0));
        if forced.iter().any(|entry| is_named(entry.0)) {
            forced.retain(|entry| is_named(entry.0));
        }
        Ok(forced.split_off(forced.len().saturating_sub(MOST_VALUES)))
    }
}
