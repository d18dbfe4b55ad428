//! A model as FlatZinc, in the standard predicates that every MiniZinc solver reads.

use super::Model;
use super::literal::Literal;
use crate::algebra::expr::Var;
use crate::algebra::numbers::int::{Int, Number};
use crate::limits::{self, Limited, Stop, clock::Pulse};
use std::collections::BTreeSet;

const TEXT: &str = "the FlatZinc text";

pub enum Goal {
    Satisfy,
    Minimize(Var),
    Maximize(Var),
}

/// An item of the output: an integer, or a set as its elements with the bit that says whether it has them.
pub enum Output {
    Integer(Var),
    Set(Vec<(String, Var)>),
}

pub struct FlatZinc {
    pub text: String,
    /// Whether it has a number past 32 bits, which some solvers cannot read.
    pub is_wide: bool,
}

pub fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(","))
}

pub fn name(var: Var) -> String {
    format!("v{}", var.index())
}

pub struct Writer {
    /// The domains, and the constraints that are still to be written.
    pub parts: Model,
    /// The variables that are also needed as `bool`.
    truths: BTreeSet<Var>,
    constraints: String,
    is_wide: bool,
    pulse: std::cell::RefCell<Pulse>,
}

impl Writer {
    pub fn call(&mut self, predicate: &str, arguments: &[String]) -> Limited<()> {
        self.constraints += &format!("constraint {predicate}({});\n", arguments.join(", "));
        self.check_limits()
    }

    pub fn check_limits(&self) -> Limited<()> {
        self.reserve(0)
    }

    /// Checks the limits, with so many bytes besides those in hand. The text is copied once more at the end.
    pub fn reserve(&self, bytes: usize) -> Limited<()> {
        limits::reserve(bytes + 2 * self.constraints.len() + 256 * self.parts.constraints.len(), TEXT)?;
        self.pulse.borrow_mut().check()
    }

    pub fn number(&mut self, value: &Int) -> Limited<String> {
        let advice =
            || "FlatZinc's integers have 64 bits, and these constraints need more; narrow their domains";
        let small = value.small().filter(|&small| small != i64::MIN);
        let small = small.ok_or_else(|| Stop::Limit("flatzinc_integer", advice().into()))?;
        self.is_wide |= small.abs() >= i64::from(i32::MAX);
        Ok(small.to_string())
    }

    pub fn range(&mut self, min: &Int, max: &Int) -> Limited<String> {
        Ok(format!("{}..{}", self.number(min)?, self.number(max)?))
    }

    /// The name of a `bool` that is true if the literal holds.
    pub fn truth(&mut self, literal: Literal) -> String {
        let var = if literal.value { literal.var } else { self.parts.define(literal.to_sum()) };
        self.truths.insert(var);
        format!("b{}", var.index())
    }

    fn declaration(&mut self, var: Var) -> Limited<String> {
        let domain = self.parts.domains[var.index()].clone();
        Ok(format!("var {}", self.range(&domain.min(), &domain.max())?))
    }
}

/// Every variable must have a finite domain.
pub fn write(model: &Model, outputs: &[(String, Output)], goal: Goal) -> Limited<FlatZinc> {
    let (truths, constraints, is_wide) = Default::default();
    let mut writer =
        Writer { parts: model.clone(), truths, constraints, is_wide, pulse: Pulse::new(TEXT).into() };
    for var in model.vars() {
        writer.declaration(var)?;
        for pair in model.domains[var.index()].ranges().windows(2) {
            let gap = writer.range(&pair[0].1.clone().next(), &pair[1].0.clone().previous())?;
            writer.call("set_in_reif", &[name(var), gap, "false".into()])?;
        }
    }
    while let Some(constraint) = writer.parts.constraints.pop() {
        constraint.write(&mut writer)?;
    }
    let (mut text, mut arrays) = (String::new(), String::new());
    for var in writer.parts.vars() {
        text += &format!("{}: {};\n", writer.declaration(var)?, name(var));
    }
    for var in std::mem::take(&mut writer.truths) {
        text += &format!("var bool: b{};\n", var.index());
        writer.call("bool2int", &[format!("b{}", var.index()), name(var)])?;
    }
    for (label, output) in outputs {
        match output {
            Output::Integer(var) => {
                text += &format!("{}: {label} :: output_var = {};\n", writer.declaration(*var)?, name(*var));
            }
            Output::Set(bits) => {
                let (elements, vars) =
                    (list(bits.iter().map(|bit| &bit.0)), list(bits.iter().map(|bit| name(bit.1))));
                arrays += &format!("% {label} has 1 for each of these that the set has: {elements}\n");
                arrays += &format!(
                    "array [1..{0}] of var int: {label} :: output_array([1..{0}]) = {vars};\n",
                    bits.len()
                );
            }
        }
    }
    let goal = match goal {
        Goal::Satisfy => "satisfy".into(),
        Goal::Minimize(var) => format!("minimize {}", name(var)),
        Goal::Maximize(var) => format!("maximize {}", name(var)),
    };
    Ok(FlatZinc {
        text: format!("{text}{arrays}{}solve {goal};\n", writer.constraints),
        is_wide: writer.is_wide,
    })
}
