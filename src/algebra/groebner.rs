//! Reduced Gröbner bases in a Boolean polynomial ring over GF(2), by Buchberger's completion with
//! critical and variable critical polynomials (Sato, Theorem 2.2).

use super::cancel::cancelled;
use crate::limits::{self, Limited};
use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

const BASIS: &str = "a Gröbner basis";

/// A product of distinct variables, as bits. A higher bit is a greater variable.
pub type Product = u128;

pub const MAX_VARIABLES: usize = Product::BITS as usize;

/// Compares block by block, and within a block by degree and then lexicographically. One block gives
/// the degree order, and a block for each variable the lexicographic one.
#[derive(Clone)]
pub struct TermOrder {
    /// The variables of each block, greatest block first.
    pub blocks: Vec<Product>,
}

impl TermOrder {
    pub fn compare(&self, left: Product, right: Product) -> Ordering {
        let key = |product: Product| (product.count_ones(), product);
        let deciding = self.blocks.iter().find(|&block| (left ^ right) & block != 0);
        deciding.map_or(Ordering::Equal, |block| key(left & block).cmp(&key(right & block)))
    }

    /// The sum of products, least first.
    pub fn sum(&self, mut products: Vec<Product>) -> Rule {
        // The stable sort merges runs that are sorted already.
        products.sort_by(|&left, &right| self.compare(left, right));
        cancelled(products)
    }

    /// Adds products to a sum. A few are put in place one by one, which takes far fewer comparisons.
    fn add(&self, sum: &mut Rule, products: impl ExactSizeIterator<Item = Product>) {
        if products.len() > 64 {
            sum.extend(products);
            *sum = self.sum(std::mem::take(sum));
            return;
        }
        for product in products {
            match sum.binary_search_by(|&own| self.compare(own, product)) {
                Ok(at) => drop(sum.remove(at)),
                Err(at) => sum.insert(at, product),
            }
        }
    }
}

/// A polynomial that equals 0, least product first, so its leading product is its last.
pub type Rule = Vec<Product>;

fn leader(rule: &Rule) -> Product {
    rule[rule.len() - 1]
}

fn times(rule: &[Product], factor: Product) -> impl ExactSizeIterator<Item = Product> {
    rule.iter().map(move |product| product | factor)
}

/// What remains to be reduced. Smaller products come first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    Given(Rule),
    VariableCritical(usize, Product),
    Critical(usize, usize),
}

struct Completion<'a> {
    order: &'a TermOrder,
    /// A rule is taken out when a newer one can reduce its leading product.
    rules: Vec<Option<Rule>>,
    /// The leading product and the position of each rule that is in; short rules first, as they reduce best.
    leaders: Vec<(Product, usize)>,
    tasks: BinaryHeap<Reverse<(u32, Task)>>,
}

impl Completion<'_> {
    fn normal_form(&self, mut polynomial: Rule) -> Limited<Rule> {
        let mut irreducible = Vec::new();
        for steps in 1usize.. {
            let Some(product) = polynomial.pop() else { break };
            let reducer = self.leaders.iter().find(|(leader, _)| leader & !product == 0);
            match reducer.and_then(|&(_, at)| self.rules[at].as_ref()) {
                None => irreducible.push(product),
                Some(rule) => {
                    self.order.add(&mut polynomial, times(&rule[..rule.len() - 1], product & !leader(rule)))
                }
            }
            if steps % 256 == 0 || polynomial.len() > 1 << 14 {
                limits::reserve(8 * size_of_val(&polynomial[..]), BASIS)?;
                limits::poll_solver(BASIS)?;
            }
        }
        irreducible.reverse();
        Ok(irreducible)
    }

    /// Buchberger's chain criterion: a pair follows from two smaller pairs with a third rule.
    fn is_chained(&self, first: Product, second: Product) -> bool {
        let both = first | second;
        self.leaders
            .iter()
            .any(|&(third, _)| third & !both == 0 && third | first != both && third | second != both)
    }

    fn polynomial(&self, task: Task) -> Option<Rule> {
        Some(match task {
            Task::Given(rule) => rule,
            Task::VariableCritical(at, variable) => {
                self.order.sum(times(self.rules[at].as_ref()?, variable).collect())
            }
            Task::Critical(first, second) => {
                let (first, second) = (self.rules[first].as_ref()?, self.rules[second].as_ref()?);
                if self.is_chained(leader(first), leader(second)) {
                    return None;
                }
                let sides = times(first, leader(second) & !leader(first))
                    .chain(times(second, leader(first) & !leader(second)));
                self.order.sum(sides.collect())
            }
        })
    }

    fn add(&mut self, rule: Rule) {
        let (lead, at) = (leader(&rule), self.rules.len());
        for (other, position) in self.leaders.extract_if(.., |(other, _)| lead & !*other == 0) {
            self.tasks.extend(
                self.rules[position].take().map(|rule| Reverse((other.count_ones(), Task::Given(rule)))),
            );
        }
        // Buchberger's criterion: leading products without a common variable need no pair.
        // Nor do two rules without further products.
        let has_tail = |position: usize| self.rules[position].as_ref().is_some_and(|rule| rule.len() > 1);
        let overlapping = self
            .leaders
            .iter()
            .filter(|&&(other, position)| other & lead != 0 && (rule.len() > 1 || has_tail(position)));
        self.tasks.extend(
            overlapping.map(|&(other, position)| {
                Reverse(((other | lead).count_ones(), Task::Critical(position, at)))
            }),
        );
        // A variable that every product has leaves the rule as it is.
        let varying = lead & !rule.iter().fold(lead, |common, product| common & product);
        let variables = (0..MAX_VARIABLES).map(|bit| 1 << bit).filter(|variable| varying & variable != 0);
        self.tasks.extend(
            variables.map(|variable| Reverse((lead.count_ones(), Task::VariableCritical(at, variable)))),
        );
        let is_no_longer =
            |&(_, other): &(Product, usize)| self.rules[other].as_ref().map(Vec::len) <= Some(rule.len());
        self.leaders.insert(self.leaders.partition_point(is_no_longer), (lead, at));
        self.rules.push(Some(rule));
    }
}

/// The normal forms of polynomials under a basis.
pub fn normal_forms(polynomials: Vec<Rule>, basis: &[Rule], order: &TermOrder) -> Limited<Vec<Rule>> {
    let (rules, leaders) =
        (basis.iter().cloned().map(Some).collect(), basis.iter().map(leader).zip(0..).collect());
    let completion = Completion { order, rules, leaders, tasks: BinaryHeap::new() };
    polynomials.into_iter().map(|polynomial| completion.normal_form(order.sum(polynomial))).collect()
}

/// The reduced basis of the ideal, greatest leading product first.
pub fn reduced_basis(generators: Vec<Rule>, order: &TermOrder) -> Limited<Vec<Rule>> {
    let degree = |rule: &Rule| rule.iter().map(|product| product.count_ones()).max().unwrap_or(0);
    let tasks =
        generators.into_iter().map(|rule| Reverse((degree(&rule), Task::Given(order.sum(rule))))).collect();
    let mut completion = Completion { order, rules: Vec::new(), leaders: Vec::new(), tasks };
    while let Some(Reverse((_, task))) = completion.tasks.pop() {
        let Some(polynomial) = completion.polynomial(task) else { continue };
        let rule = completion.normal_form(polynomial)?;
        if !rule.is_empty() {
            limits::poll_solver(BASIS)?;
            completion.add(rule);
        }
    }
    let reduced = |rule: &Rule| {
        Ok([completion.normal_form(rule[..rule.len() - 1].to_vec())?, vec![leader(rule)]].concat())
    };
    let mut basis = completion.rules.iter().flatten().map(reduced).collect::<Limited<Vec<Rule>>>()?;
    basis.sort_by(|left, right| order.compare(leader(right), leader(left)));
    Ok(basis)
}
