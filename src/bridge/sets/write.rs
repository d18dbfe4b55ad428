//! Set formulas to terms.

use crate::algebra::expr::{Connective, Expr, Var};
use crate::bridge::booleans::write::joined;
use crate::engine::cell::Cell;
use crate::host::Machine;
use crate::limits::Limited;
use crate::sets::assertion::{Assertion, Atom as SetAtom, INFINITE, Predicate, Tables};
use crate::syntax::atom::Atom;

pub struct SetWriter<'a> {
    pub machine: &'a mut Machine,
    /// The term of each variable, and whether it stands for an element.
    pub spelling: &'a mut dyn FnMut(&mut Machine, Var) -> (Cell, bool),
}

impl SetWriter<'_> {
    fn set(&mut self, set: &Expr, tables: &Tables) -> Limited<Cell> {
        self.written(set, tables, true)
    }

    /// A set with `/\`, `\/`, `~` and values alone.
    pub fn plain_set(&mut self, set: &crate::sets::questions::SetTerm) -> Limited<Cell> {
        self.written(&set.expr, &set.tables, false)
    }

    /// `is_brief` allows ranges and differences.
    fn written(&mut self, set: &Expr, tables: &Tables, is_brief: bool) -> Limited<Cell> {
        set.try_fold(&mut |expr, operands: Vec<Cell>| {
            let heap = &mut self.machine.heap;
            Ok(match (expr, expr.connective()) {
                (Expr::Var(var), _) if var.is_constant() => {
                    self.machine.set_term(tables.elements(*var), is_brief)?
                }
                (Expr::Var(var), _) => match (self.spelling)(self.machine, *var) {
                    (element, true) => self.machine.heap.compound(Atom::CURLY, &[element]),
                    (set, false) => set,
                },
                (_, None) if expr.value() == Some(true) => {
                    heap.compound(Atom::TILDE, &[Cell::atom(Atom::CURLY)])
                }
                (_, None) => Cell::atom(Atom::CURLY),
                (_, Some(Connective::Not)) => heap.compound(Atom::TILDE, &operands),
                (_, Some(Connective::And)) => {
                    operands[1..].iter().fold(operands[0], |left, &right| {
                        match heap.unpack(right, Atom::TILDE).filter(|_| is_brief) {
                            Some([removed]) => heap.compound(Atom::MINUS, &[left, removed]),
                            None => heap.compound(Atom::MEET, &[left, right]),
                        }
                    })
                }
                (_, Some(Connective::Or)) => {
                    let contents: Option<Vec<Cell>> = operands
                        .iter()
                        .map(|&operand| heap.unpack(operand, Atom::CURLY).map(|[content]| content))
                        .collect();
                    let is_flat = |contents: &Vec<Cell>| {
                        contents
                            .iter()
                            .rev()
                            .skip(1)
                            .all(|&content| heap.unpack::<2>(content, Atom::COMMA).is_none())
                    };
                    match contents.filter(is_flat).and_then(|contents| heap.chain(Atom::COMMA, &contents)) {
                        Some(content) => heap.compound(Atom::CURLY, &[content]),
                        None => joined(heap, Atom::JOIN, operands, Cell::NIL),
                    }
                }
                (_, Some(_)) => joined(heap, Atom::HASH, operands, Cell::NIL),
            })
        })
    }

    fn atom(&mut self, atom: &SetAtom, tables: &Tables) -> Limited<Cell> {
        let mut sets =
            atom.operands.iter().map(|set| self.set(set, tables)).collect::<Limited<Vec<Cell>>>()?;
        let heap = &mut self.machine.heap;
        Ok(match atom.predicate {
            Predicate::Equal => heap.compound(Atom::EQUALS, &sets),
            Predicate::Member if let Some([element]) = heap.unpack(sets[0], Atom::CURLY) => {
                heap.term("in", &[element, sets[1]])
            }
            Predicate::Subset | Predicate::Member => heap.term("subset", &sets),
            Predicate::Disjoint => {
                let list = heap.list(sets);
                heap.term("disjoint", &[list])
            }
            Predicate::Partition => {
                let whole = sets.pop().unwrap_or(Cell::NIL);
                let parts = heap.list(sets);
                heap.term("partition", &[parts, whole])
            }
            Predicate::Size(0, 0) => heap.compound(Atom::EQUALS, &[sets[0], Cell::atom(Atom::CURLY)]),
            Predicate::Size(1, INFINITE) => {
                heap.compound(Atom::NOT_EQUALS, &[sets[0], Cell::atom(Atom::CURLY)])
            }
            Predicate::Size(min, max) => {
                let card = heap.compound(Atom::CARD, &sets);
                let bounds = if min == max {
                    vec![(Atom::EQUALS, min)]
                } else {
                    vec![(Atom::AT_LEAST, min), (Atom::AT_MOST, max)]
                };
                let bounds = bounds
                    .into_iter()
                    .filter(|&bound| bound != (Atom::AT_LEAST, 0) && bound != (Atom::AT_MOST, INFINITE));
                let size = |size| if size == INFINITE { Cell::named("inf") } else { Cell::count(size) };
                let comparisons: Vec<Cell> =
                    bounds.map(|(relation, bound)| heap.compound(relation, &[card, size(bound)])).collect();
                heap.chain(Atom::COMMA, &comparisons).unwrap_or(Cell::NIL)
            }
        })
    }

    fn formula(&mut self, formula: &Assertion) -> Limited<Cell> {
        formula.shape.try_fold(&mut |expr, operands: Vec<Cell>| {
            let heap = &mut self.machine.heap;
            Ok(match (expr, expr.connective()) {
                (Expr::Var(atom), _) => self.atom(formula.atom(*atom), &formula.tables)?,
                (_, None) if expr.value() == Some(true) => Cell::NIL,
                (_, None) => heap.compound(Atom::NOT, &[Cell::NIL]),
                (_, Some(Connective::Not)) => self.negation(operands[0]),
                (_, Some(Connective::And)) => heap.chain(Atom::COMMA, &operands).unwrap_or(Cell::NIL),
                (_, Some(Connective::Or)) => heap.chain(Atom::SEMICOLON, &operands).unwrap_or(Cell::NIL),
                (_, Some(Connective::Card(counts))) => {
                    let (total, item, list) = (operands.len(), heap.variable(), heap.list(operands));
                    let range = heap.term("in", &[item, list]);
                    let count = heap.term("count", &[range, item]);
                    let cases = counts
                        .ranges()
                        .iter()
                        .map(|range| {
                            let [min, max] =
                                [range.start(), range.end()].map(|&end| [count, Cell::count(end)]);
                            if min == max {
                                return heap.compound(Atom::EQUALS, &min);
                            }
                            let ends =
                                [heap.compound(Atom::AT_LEAST, &min), heap.compound(Atom::AT_MOST, &max)];
                            if *range.start() == 0 {
                                ends[1]
                            } else if *range.end() >= total {
                                ends[0]
                            } else {
                                heap.compound(Atom::COMMA, &ends)
                            }
                        })
                        .collect::<Vec<_>>();
                    heap.chain(Atom::SEMICOLON, &cases).unwrap_or(Cell::named("false"))
                }
                (_, Some(_)) => {
                    let same = heap.term("iff", &operands);
                    heap.compound(Atom::NOT, &[same])
                }
            })
        })
    }

    fn negation(&mut self, formula: Cell) -> Cell {
        let heap = &mut self.machine.heap;
        match heap.parts(formula) {
            Some(("\\+", &[positive])) => positive,
            Some(("in", &[element, set])) => heap.term("notin", &[element, set]),
            Some(("=", &[left, right])) => heap.compound(Atom::NOT_EQUALS, &[left, right]),
            _ => heap.compound(Atom::NOT, &[formula]),
        }
    }

    /// The goal that posts some formulas, if there are any.
    pub fn goal(&mut self, formulas: &[Assertion]) -> Limited<Option<Cell>> {
        let mut terms = Vec::new();
        for formula in formulas {
            let term = self.formula(formula)?;
            terms.extend(self.machine.heap.unpack::<2>(term, Atom::COMMA).map_or(vec![term], Vec::from));
        }
        let posted = match terms[..] {
            [] => return Ok(None),
            [only] => only,
            _ => self.machine.heap.list(terms),
        };
        Ok(Some(self.machine.heap.term("set", &[posted])))
    }
}
