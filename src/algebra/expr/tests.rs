use super::*;

const VARS: usize = 5;

/// An expression, and its truth table as one bit for each assignment.
fn drawn(random: &mut fastrand::Rng, depth: usize) -> (Expr, u32) {
    let table = |holds: &dyn Fn(usize) -> bool| (0..1 << VARS).map(|row| u32::from(holds(row)) << row).sum();
    if depth == 0 {
        return match random.usize(..VARS + 2) {
            at if at < VARS => (Expr::Var(Var::unknown(at)), table(&|row| row >> at & 1 == 1)),
            at => (Expr::Value(at == VARS), table(&|_| at == VARS)),
        };
    }
    let (operands, tables): (Vec<Expr>, Vec<u32>) =
        (0..random.usize(..5)).map(|_| drawn(random, depth - 1)).unzip();
    let ones = |row: usize| tables.iter().filter(|&own| own >> row & 1 == 1).count();
    let counts = random.usize(..3)..=random.usize(2..5);
    let (expr, table) = match random.u8(..4) {
        0 => (Expr::and(operands), table(&|row| ones(row) == tables.len())),
        1 => (Expr::or(operands), table(&|row| ones(row) > 0)),
        2 => (Expr::xor(operands), table(&|row| ones(row) % 2 == 1)),
        _ => (Expr::card(Counts::new([counts.clone()]), operands), table(&|row| counts.contains(&ones(row)))),
    };
    if random.bool() { (!expr, !table) } else { (expr, table) }
}

fn table_of(expr: &Expr) -> u32 {
    (0..1 << VARS).map(|row: usize| u32::from(expr.evaluate(|var| row >> var.index() & 1 == 1)) << row).sum()
}

#[test]
fn folding_values_and_splitting_conjuncts_keep_the_meaning() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let (expr, table) = drawn(&mut random, 3);
        assert_eq!(table_of(&expr), table);
        assert_eq!(expr.conjuncts().iter().map(table_of).fold(u32::MAX, |all, own| all & own), table);
        let row = random.usize(..1 << VARS);
        let value = expr.substitute(|var| Expr::Value(row >> var.index() & 1 == 1)).value();
        assert_eq!(value, Some(table >> row & 1 == 1));
    }
}
