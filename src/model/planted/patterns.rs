//! Several constraints that are planted together, in the shapes that some methods look for. Each draw adds all but one.

use super::*;

impl Planted {
    fn declare_within(&mut self, value: i64, min: i64, max: i64) -> Var {
        self.declare(value, Domain::range(min.into(), max.into()))
    }

    fn named(&mut self, sum: Sum) -> Var {
        self.values.push(sum.value(|var| self.value(var).into()).machine());
        let name = self.model.var(self.model.range(&sum));
        self.model.require(Row::equal(sum, Sum::var(name)));
        name
    }

    /// Reads a matrix at a row and a column.
    pub fn cell(&mut self) -> Constraint {
        let [rows, columns] = [(); 2].map(|()| self.random.i64(2..5));
        let [row, column] = [rows, columns].map(|count| {
            let value = self.random.i64(0..count);
            self.declare_within(value, 0, count - 1)
        });
        let index = self.named(
            Sum::var(row).times(columns.into()).plus(Sum::var(column)).plus(Sum::constant(Int::one())),
        );
        let items = self.vars((rows * columns) as usize..=(rows * columns) as usize);
        Lookup { index, result: self.var_with(self.value(items[self.value(index) as usize - 1])), items }
            .into()
    }

    /// Relates two new integers through some functions of them.
    pub fn relation(&mut self) -> Constraint {
        let mut vars = Vec::from([(); 2].map(|()| {
            let value = self.random.i64(-3..=6);
            self.declare_within(value, -3, 6)
        }));
        vars.push(self.named(Sum::var(vars[0]).minus(Sum::var(vars[1]))));
        let divisor = self.random.i64(2..5);
        vars.push(self.declare_within(divisor, divisor, divisor));
        while vars.len() < 7 {
            let function = Function::ALL[self.random.usize(..Function::ALL.len())].1;
            let [x, y] = [(); 2].map(|()| vars[self.random.usize(..vars.len())]);
            let y = if function.arity() == 1 { x } else { y };
            if let Some(value) = function.apply(self.value(x), self.value(y)).filter(|own| own.abs() < 20) {
                vars.push(self.declare_within(value, -20, 20));
                self.model.add(Operation(function, [x, y, vars[vars.len() - 1]]));
            }
        }
        let sum = Sum::var(vars[5]).plus(Sum::var(vars[6]).times(2.into()));
        let value = sum.value(|var| self.value(var).into());
        Linear(Row::equal(sum, Sum::constant(value)), Condition::Always).into()
    }

    /// A tour through so many stops and some depots, where no stretch between two depots may weigh more than the
    /// planted ones do.
    pub fn routes(&mut self, stops: usize) -> Constraint {
        let mut order = Vec::from_iter(0..stops);
        self.random.shuffle(&mut order);
        let (mut next, mut weights, mut loads) = (vec![0; stops], vec![0; stops], vec![0; stops]);
        for (at, &stop) in order.iter().enumerate() {
            next[stop] = order[(at + stops - 1) % stops];
            if at % 6 > 0 {
                weights[stop] = self.random.i64(1..9);
                loads[stop] = loads[next[stop]] + weights[stop];
            }
        }
        let room = loads.iter().copied().max().unwrap_or(0);
        let items = Vec::from_iter(
            loads.iter().map(|&own| self.declare_within(own, 0, if own > 0 { room } else { 0 })),
        );
        let tour =
            Vec::from_iter(next.iter().map(|&own| self.declare_within(own as i64 + 1, 1, stops as i64)));
        for stop in (0..stops).filter(|&stop| weights[stop] > 0) {
            let result = self.declare_within(loads[next[stop]], 0, room);
            self.model.add(Lookup { index: tour[stop], items: items.clone(), result });
            self.model.require(Row::equal(
                Sum::var(items[stop]),
                Sum::var(result).plus(Sum::constant(weights[stop].into())),
            ));
        }
        Circuit(tour).into()
    }
}
