//! A persistent map from variables. They are numbered densely, so it is a tree of small arrays.

use super::expr::Var;
use std::rc::Rc;

const BITS: u32 = 4;
const WIDTH: usize = 1 << BITS;

#[derive(Clone)]
enum Tree<V> {
    Empty,
    Leaf(Rc<[Option<V>; WIDTH]>),
    Branch(Rc<[Tree<V>; WIDTH]>),
}

#[derive(Clone)]
pub struct VarMap<V> {
    /// For the program's variables and for auxiliary ones: a tree, the bits of an index that its branches use, and the
    /// bits above those, which all its indexes share. So a few neighbours take one leaf, however young they are.
    trees: [(Tree<V>, u32, u32); 2],
}

impl<V> Default for VarMap<V> {
    fn default() -> Self {
        VarMap { trees: [(Tree::Empty, 0, 0), (Tree::Empty, 0, 0)] }
    }
}

fn place(var: Var) -> (usize, usize) {
    (var.index() / Var::FIRST_AUXILIARY, var.index() % Var::FIRST_AUXILIARY)
}

impl<V: Clone> Tree<V> {
    fn slot(&mut self, index: usize, shift: u32) -> &mut Option<V> {
        match self {
            Tree::Empty => {
                *self = if shift == 0 {
                    Tree::Leaf(Rc::new([const { None }; WIDTH]))
                } else {
                    Tree::Branch(Rc::new([const { Tree::Empty }; WIDTH]))
                };
                self.slot(index, shift)
            }
            Tree::Leaf(values) => &mut Rc::make_mut(values)[index % WIDTH],
            Tree::Branch(children) => {
                Rc::make_mut(children)[(index >> shift) % WIDTH].slot(index, shift - BITS)
            }
        }
    }

    fn remove(&mut self, index: usize, shift: u32) -> Option<V> {
        let (removed, is_empty) = match self {
            Tree::Empty => (None, true),
            Tree::Leaf(values) => {
                (Rc::make_mut(values)[index % WIDTH].take(), values.iter().all(Option::is_none))
            }
            Tree::Branch(children) => {
                let child = &mut Rc::make_mut(children)[(index >> shift) % WIDTH];
                (
                    child.remove(index, shift - BITS),
                    matches!(child, Tree::Empty) && children.iter().all(|child| matches!(child, Tree::Empty)),
                )
            }
        };
        if is_empty {
            *self = Tree::Empty;
        }
        removed
    }
}

impl<V: Clone> VarMap<V> {
    pub fn is_empty(&self) -> bool {
        self.trees.iter().all(|tree| matches!(tree.0, Tree::Empty))
    }

    #[inline]
    pub fn get(&self, var: Var) -> Option<&V> {
        let (which, index) = place(var);
        let (mut tree, mut shift) = (&self.trees[which].0, self.trees[which].1);
        // A constant of a set formula or of a local problem may have the index of a variable.
        if index >> shift >> BITS != self.trees[which].2 as usize || var.is_constant() {
            return None;
        }
        loop {
            match tree {
                Tree::Empty => return None,
                Tree::Leaf(values) => return values[index % WIDTH].as_ref(),
                Tree::Branch(children) => (tree, shift) = (&children[(index >> shift) % WIDTH], shift - BITS),
            }
        }
    }

    pub fn contains(&self, var: Var) -> bool {
        self.get(var).is_some()
    }

    /// The place for a variable's value. It must not be left empty.
    pub fn slot(&mut self, var: Var) -> &mut Option<V> {
        debug_assert!(!var.is_constant());
        let (which, index) = place(var);
        let (tree, shift, prefix) = &mut self.trees[which];
        if matches!(tree, Tree::Empty) {
            (*shift, *prefix) = (0, (index >> BITS) as u32);
        }
        while index >> *shift >> BITS != *prefix as usize {
            let mut children = [const { Tree::Empty }; WIDTH];
            children[*prefix as usize % WIDTH] = std::mem::replace(tree, Tree::Empty);
            (*tree, *shift, *prefix) = (Tree::Branch(children.into()), *shift + BITS, *prefix >> BITS);
        }
        tree.slot(index, *shift)
    }

    pub fn get_mut(&mut self, var: Var) -> Option<&mut V> {
        if self.contains(var) { self.slot(var).as_mut() } else { None }
    }

    pub fn insert(&mut self, var: Var, value: V) -> Option<V> {
        self.slot(var).replace(value)
    }

    pub fn remove(&mut self, var: Var) -> Option<V> {
        let (which, index) = place(var);
        self.get(var)?;
        let (tree, shift, _) = &mut self.trees[which];
        tree.remove(index, *shift)
    }
}

impl<V: Clone> std::ops::Index<Var> for VarMap<V> {
    type Output = V;

    fn index(&self, var: Var) -> &V {
        self.get(var).expect("the variable has a value here")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    #[test]
    fn agrees_with_a_plain_map_and_keeps_its_snapshots() {
        let (mut random, mut map, mut plain, mut snapshots) =
            (fastrand::Rng::with_seed(1), VarMap::default(), BTreeMap::new(), Vec::new());
        for step in 0..20_000 {
            let var = Var::unknown(
                6000 - random.usize(..1 + step / 4) + usize::from(random.bool()) * Var::FIRST_AUXILIARY,
            );
            if random.bool() {
                assert_eq!(map.insert(var, step), plain.insert(var, step))
            } else {
                assert_eq!(map.remove(var), plain.remove(&var))
            }
            snapshots.extend((step % 1000 == 0).then(|| (map.clone(), plain.clone())));
        }
        for (mut map, plain) in snapshots {
            assert!(plain.iter().all(|(&var, value)| map.remove(var) == Some(*value)) && map.is_empty());
        }
    }
}
