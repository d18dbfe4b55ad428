//! A clause's body as goals, with predicates linked and control made explicit.

use super::integers::{LARGEST_COPIED_BRANCH, Shortcut, drop_guards, shortcut};
use crate::engine::arithmetic::Relation;
use crate::engine::cell::{Cell, Functor};
use crate::engine::code::MAX_ARITY;
use crate::engine::database::{Definition, PredicateId};
use crate::engine::doubt::Effect;
use crate::engine::fault::{Fallible, Fault};
use crate::engine::heap::Heap;
use crate::engine::instruction::TypeTest;
use crate::engine::machine::{Host, Machine};
use crate::engine::program::is_control;
use crate::limits::deep;
use crate::syntax::atom::Atom;

/// A goal that binds nothing, so a condition made of these needs no choice point.
pub enum Test {
    Compare(Relation, Cell, Cell),
    Identical(bool, Cell, Cell),
    HasType(TypeTest, Cell),
}

pub struct Call {
    pub predicate: PredicateId,
    pub arguments: Vec<Cell>,
    /// The arguments to prefix with `module`.
    pub qualified: Vec<usize>,
    pub module: Atom,
    pub has_no_effect: bool,
}

/// Heights of the choice stack are kept in made-up variables.
pub enum Goal {
    Call(Call),
    Builtin(Call),
    Unify(Cell, Cell),
    Is(Cell, Cell),
    Test(Test),
    Fail,
    /// Does nothing, but keeps the call before it from being a last call.
    Stay,
    Mark(Cell),
    Cut(Cell),
    SoftCut(Cell),
    /// Tries the first goals, and on backtracking the second.
    Either(Vec<Goal>, Vec<Goal>),
    /// The first goals start with this many tests; if one fails, the second goals run instead.
    Guarded(usize, Vec<Goal>, Vec<Goal>),
    /// The first goals start with guards and a commit; if a guard fails, the second goals run instead.
    Tentative(Vec<Goal>, Vec<Goal>),
    /// The end of the clause's guard, where it gets its choice point.
    Neck,
    /// A cut after nothing but guards.
    Commit,
}

impl Drop for Goal {
    fn drop(&mut self) {
        if let Goal::Either(first, second)
        | Goal::Tentative(first, second)
        | Goal::Guarded(_, first, second) = self
        {
            deep(|| drop((std::mem::take(first), std::mem::take(second))));
        }
    }
}

pub struct Body {
    pub goals: Vec<Goal>,
    /// The variable that the clause's own cuts go back to.
    pub entry_height: Option<Cell>,
}

/// Where a goal stands: its module, and what a cut in it cuts back to, once one is seen.
struct Scope<'a> {
    module: Atom,
    height: &'a mut Option<Cell>,
}

/// Whether a body is better interpreted. The code of each goal lists the variables that are live there, and
/// each branch has one more, so it can grow with the square of the body.
fn is_too_large(heap: &Heap, body: Cell) -> bool {
    const MOST_ENTRIES: usize = 1 << 22;
    let (mut work, mut goals, mut branches) = (smallvec::SmallVec::<[Cell; 16]>::from_slice(&[body]), 0, 0);
    while let Some(term) = work.pop().filter(|_| goals <= MOST_ENTRIES) {
        goals += 1;
        match heap.parts(term) {
            Some((",", parts @ [_, _])) => work.extend_from_slice(parts),
            Some((";" | "|" | "->" | "*->" | "forall", parts @ [_, _]) | ("\\+" | "once", parts @ [_])) => {
                work.extend_from_slice(parts);
                branches += 1;
            }
            Some((":", &[_, goal]) | ("findall", &[_, goal, _])) => work.push(goal),
            _ => {}
        }
    }
    goals > 1 << 8 && goals * (1 + 8 * branches + heap.variables(body).len()) > MOST_ENTRIES
}

impl Body {
    pub fn of<H: Host>(machine: &mut Machine<H>, body: Cell, module: Atom) -> Fallible<Body> {
        if is_too_large(&machine.heap, body) {
            let (interpret, height) = (Functor::new(Atom::INTERPRET, 3), machine.heap.variable());
            let call = machine.linked(interpret, vec![body, Cell::atom(module), height], Atom::SYSTEM);
            return Ok(Body { goals: vec![call], entry_height: Some(height) });
        }
        let mut entry_height = None;
        let goals = machine.goals(body, &mut Scope { module, height: &mut entry_height })?;
        Ok(Body { goals, entry_height })
    }
}

pub const TYPE_TESTS: [(Atom, TypeTest); 9] = [
    (Atom::VAR, TypeTest::Variable),
    (Atom::NONVAR, TypeTest::Bound),
    (Atom::ATOM, TypeTest::Atom),
    (Atom::NUMBER, TypeTest::Number),
    (Atom::INTEGER, TypeTest::Integer),
    (Atom::FLOAT, TypeTest::Float),
    (Atom::ATOMIC, TypeTest::Atomic),
    (Atom::COMPOUND, TypeTest::Compound),
    (Atom::CALLABLE, TypeTest::Callable),
];

impl<H: Host> Machine<H> {
    fn goals(&mut self, body: Cell, scope: &mut Scope) -> Fallible<Vec<Goal>> {
        let (mut goals, mut work) = (Vec::new(), vec![body]);
        while let Some(term) = work.pop() {
            match self.heap.unpack(term, Atom::COMMA) {
                Some([first, rest]) => work.extend([rest, first]),
                None => deep(|| self.goal(self.heap.deref(term), scope, &mut goals))?,
            }
        }
        Ok(goals)
    }

    fn goal(&mut self, term: Cell, scope: &mut Scope, goals: &mut Vec<Goal>) -> Fallible<()> {
        let Some(functor) = self.heap.functor(term) else { return self.meta_call(term, scope, goals) };
        let arguments: Vec<Cell> =
            self.heap.arguments(term).iter().map(|&argument| self.heap.deref(argument)).collect();
        let (succeed, fail) = (Cell::TRUE, Cell::atom(Atom::FAIL));
        let goal = match (functor.name(), &arguments[..]) {
            (Atom::TRUE, []) => return Ok(()),
            (Atom::FAIL | Atom::FALSE, []) => Goal::Fail,
            (Atom::CUT, []) => Goal::Cut(*scope.height.get_or_insert_with(|| self.heap.variable())),
            (Atom::SEMICOLON | Atom::BAR, &[first, second]) => {
                for arrow in [Atom::ARROW, Atom::SOFT_ARROW] {
                    if let Some([condition, then]) = self.heap.unpack(first, arrow) {
                        return self.conditional(arrow, [condition, then, second], scope, goals);
                    }
                }
                Goal::Either(self.goals(first, scope)?, self.goals(second, scope)?)
            }
            (arrow @ (Atom::ARROW | Atom::SOFT_ARROW), &[condition, then]) => {
                return self.conditional(arrow, [condition, then, fail], scope, goals);
            }
            (Atom::NOT, &[goal]) if self.heap.body(goal).is_ok() => {
                return self.conditional(Atom::ARROW, [goal, fail, succeed], scope, goals);
            }
            (Atom::ONCE, &[goal]) if self.heap.body(goal).is_ok() => {
                return self.conditional(Atom::ARROW, [goal, succeed, fail], scope, goals);
            }
            (Atom::FORALL, &[condition, action]) if self.is_builtin(scope.module, functor) => {
                let violated = self.heap.compound(Atom::NOT, &[action]);
                let counterexample = self.heap.compound(Atom::COMMA, &[condition, violated]);
                let negation = self.heap.compound(Atom::NOT, &[counterexample]);
                return self.goal(negation, scope, goals);
            }
            (Atom::FINDALL, &[template, goal, list])
                if self.heap.functor(goal).is_some_and(is_control)
                    && self.heap.body(goal).is_ok()
                    && self.is_builtin(scope.module, functor) =>
            {
                return self.collection([template, goal, list], scope.module, goals);
            }
            (Atom::COLON, &[module, inner]) => {
                let Some(module) = module.as_atom() else { return self.meta_call(term, scope, goals) };
                goals.extend(self.goals(inner, &mut Scope { module, height: scope.height })?);
                return Ok(());
            }
            (Atom::EQUALS, &[left, right]) => Goal::Unify(left, right),
            (Atom::IS, &[result, expression]) => Goal::Is(result, expression),
            (Atom::IDENTICAL, &[left, right]) => Goal::Test(Test::Identical(true, left, right)),
            (Atom::NOT_IDENTICAL, &[left, right]) => Goal::Test(Test::Identical(false, left, right)),
            (name, &[left, right]) if let Some(relation) = Relation::named(name) => {
                Goal::Test(Test::Compare(relation, left, right))
            }
            (name, &[term]) if let Some(&(_, test)) = TYPE_TESTS.iter().find(|test| test.0 == name) => {
                Goal::Test(Test::HasType(test, term))
            }
            _ if let Some(shortcut) = self.shortcut(term, scope.module) => {
                shortcut.or_else(self.linked(functor, arguments, scope.module))
            }
            _ if functor.arity() > MAX_ARITY => return Err(Fault::representation("max_procedure_arity")),
            _ => self.linked(functor, arguments, scope.module),
        };
        let stays = matches!(&goal, Goal::Call(call) if self.enters_library(call));
        goals.push(goal);
        goals.extend(stays.then_some(Goal::Stay));
        Ok(())
    }

    /// Whether the program calls a library's clauses here. Its own clause then stays on the stack, so that
    /// an error can name it. The control predicates of `system.pl` carry loops, and stay last calls.
    fn enters_library(&self, call: &Call) -> bool {
        self.database[call.predicate].module != Atom::SYSTEM
            && self.database.is_library(call.predicate)
            && !self.database.libraries.contains(&call.module)
    }

    fn shortcut(&mut self, term: Cell, module: Atom) -> Option<Shortcut> {
        let functor = self.heap.functor(term)?;
        shortcut(&self.heap, functor.name(), self.heap.unpack(term, functor.name())?)
            .filter(|_| self.is_builtin(module, functor))
    }

    /// An if-then-else on a constraint, which for known integers needs no choice point. Its branches are compiled twice.
    fn on_constraint(&mut self, arrow: Atom, parts: [Cell; 3], scope: &mut Scope) -> Fallible<Option<Goal>> {
        let shortcut = self
            .shortcut(self.heap.deref(parts[0]), scope.module)
            .filter(|_| parts[1..].iter().all(|&part| self.heap.is_smaller(part, LARGEST_COPIED_BRANCH)));
        let Some(Shortcut { mut guards, goal: test @ Goal::Test(_) }) = shortcut else { return Ok(None) };
        let (mut then, mut otherwise, mut general) =
            (self.goals(parts[1], scope)?, self.goals(parts[2], scope)?, Vec::new());
        [&mut then, &mut otherwise].into_iter().for_each(|branch| drop_guards(branch, &guards));
        then.insert(0, test);
        self.branches(arrow, parts, scope, &mut general)?;
        let count = guards.len();
        guards.push(Goal::Guarded(1, then, otherwise));
        Ok(Some(Goal::Guarded(count, guards, general)))
    }

    /// `findall/3` of a control construct, which is then compiled, and not interpreted at each call.
    fn collection(
        &mut self,
        [template, goal, list]: [Cell; 3],
        module: Atom,
        goals: &mut Vec<Goal>,
    ) -> Fallible<()> {
        let mut height = None;
        let mut search = self.goals(goal, &mut Scope { module, height: &mut height })?;
        let mut step = |name, argument| self.linked(Functor::named(name, 1), vec![argument], Atom::SYSTEM);
        search.splice(..0, height.map(Goal::Mark));
        search.push(step("$add_to_bag", template));
        goals.extend([step("$open_bag", list), Goal::Either(search, vec![step("$close_bag", list)])]);
        Ok(())
    }

    fn meta_call(&mut self, term: Cell, scope: &Scope, goals: &mut Vec<Goal>) -> Fallible<()> {
        goals.push(self.linked(Functor::new(Atom::CALL, 1), vec![term], scope.module));
        Ok(())
    }

    fn conditional(
        &mut self,
        arrow: Atom,
        parts: [Cell; 3],
        scope: &mut Scope,
        goals: &mut Vec<Goal>,
    ) -> Fallible<()> {
        match self.on_constraint(arrow, parts, scope)? {
            Some(goal) => goals.push(goal),
            None => self.branches(arrow, parts, scope, goals)?,
        }
        Ok(())
    }

    fn branches(
        &mut self,
        arrow: Atom,
        parts: [Cell; 3],
        scope: &mut Scope,
        goals: &mut Vec<Goal>,
    ) -> Fallible<()> {
        // A cut in the condition is local to it.
        let mut inner_height = None;
        let mut first =
            self.goals(parts[0], &mut Scope { module: scope.module, height: &mut inner_height })?;
        let (then, otherwise) = (self.goals(parts[1], scope)?, self.goals(parts[2], scope)?);
        if first.iter().all(|goal| matches!(goal, Goal::Test(_))) {
            let tests = first.len();
            first.extend(then);
            goals.push(Goal::Guarded(tests, first, otherwise));
            return Ok(());
        }
        if arrow == Atom::ARROW && first.iter().all(super::guards::is_guard) {
            first.push(Goal::Commit);
            first.extend(then);
            goals.push(Goal::Tentative(first, otherwise));
            return Ok(());
        }
        let height = self.heap.variable();
        first.splice(..0, inner_height.map(Goal::Mark));
        first.push(if arrow == Atom::ARROW { Goal::Cut(height) } else { Goal::SoftCut(height) });
        first.extend(then);
        goals.extend([Goal::Mark(height), Goal::Either(first, otherwise)]);
        Ok(())
    }

    /// What a name means in a module now. If that changes, the program is compiled again.
    fn callee(&mut self, module: Atom, functor: Functor) -> PredicateId {
        let id = self.resolve(module, functor).unwrap_or_else(|| self.database.declare(module, functor));
        if self.database[id].module != module && !self.database.libraries.contains(&module) {
            self.database.borrowed.insert(functor);
        }
        id
    }

    fn is_builtin(&mut self, module: Atom, functor: Functor) -> bool {
        let id = self.callee(module, functor);
        self.database[id].module == Atom::SYSTEM
    }

    fn linked(&mut self, functor: Functor, arguments: Vec<Cell>, module: Atom) -> Goal {
        let id = self.callee(module, functor);
        let predicate = &self.database[id];
        // An unknown predicate is looked up again when it is called, and its arguments qualified then.
        let qualified = predicate.qualified_arguments(module).collect();
        let call = Call {
            predicate: id,
            arguments,
            qualified,
            module,
            has_no_effect: predicate.effect == Effect::None,
        };
        if matches!(predicate.definition, Definition::Simple(_)) {
            Goal::Builtin(call)
        } else {
            Goal::Call(call)
        }
    }
}
