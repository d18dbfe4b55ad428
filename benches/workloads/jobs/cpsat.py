"""The jobs for CP-SAT. `python3 cpsat.py NAME SIZE SEED SECONDS` prints the value, whether it is proved, and the
seconds. It takes one worker for each core."""

import itertools
import os
import sys
import time
from collections.abc import Iterable

from facts import Facts, Row, facts
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExprT

Members = dict[int, IntVar]


class Jobs:
    """Each method that is named after a job posts it, and returns its cost."""

    def __init__(self, data: Facts) -> None:
        self.m, self.data = cp_model.CpModel(), data
        self.n: int = data["size"][0][0]
        self.parts: int = data.get("parts", [(0,)])[0][0]
        self.items = range(1, self.n + 1)
        self.weight: dict[int, int] = {row[0]: row[1] for row in data.get("weight", [])}
        self.limit: dict[int | str, int] = {row[0]: row[1] for row in data.get("limit", [])}

    def flag(self) -> IntVar:
        return self.m.new_bool_var("")

    def number(self, most: int) -> IntVar:
        return self.m.new_int_var(0, most, "")

    def shared_out(self) -> list[Members]:
        sets = [{i: self.flag() for i in self.items} for _ in range(self.parts)]
        for i in self.items:
            self.m.add_exactly_one(own[i] for own in sets)
        return sets

    def both(self, a: IntVar, b: IntVar) -> IntVar:
        result = self.flag()
        self.m.add_bool_and([a, b]).only_enforce_if(result)
        self.m.add_bool_or([~a, ~b, result])
        return result

    def load(self, members: Members) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.weighted_sum(list(members.values()), [self.weight[i] for i in members])

    def missed_wishes(self, sets: list[Members]) -> LinearExprT:
        return sum(price * (1 - sum(self.both(s[a], s[b]) for s in sets)) for a, b, price in self.data["wish"])

    def loads(self) -> LinearExprT:
        heaviest = self.number(sum(self.weight.values()))
        for share in self.shared_out():
            self.m.add(self.load(share) <= heaviest)
        return heaviest

    def terms(self) -> LinearExprT:
        terms, heaviest = self.shared_out(), self.number(sum(self.weight.values()))
        for term in terms:
            self.m.add(self.load(term) <= heaviest)
            self.m.add(sum(term.values()) <= 10)
        for a, b in self.data["before"]:
            self.m.add(sum(t * (term[a] - term[b]) for t, term in enumerate(terms)) < 0)
        return heaviest

    def slabs(self) -> LinearExprT:
        wastes = [min(size for (size,) in self.data["slab"] if size >= used) - used for used in range(45)]
        costs = []
        for slab in self.shared_out():
            used, waste, has = self.number(44), self.number(44), {c: self.flag() for _, c in self.data["colour"]}
            self.m.add(used == self.load(slab))
            self.m.add(sum(has.values()) <= 2)
            self.m.add_element(used, wastes, waste)
            for i, colour in self.data["colour"]:
                self.m.add_implication(slab[i], has[colour])
            costs.append(waste)
        return sum(costs)

    def squares(self) -> LinearExprT:
        a, b = self.shared_out()
        for power in range(3):
            self.m.add(sum(i**power * (a[i] - b[i]) for i in self.items) == 0)
        return 0

    def overlaps(self) -> LinearExprT:
        sets, overlap = [[self.flag() for _ in self.items] for _ in range(10)], self.number(self.n)
        for own in sets:
            self.m.add(sum(own) == 2 * self.n // 5)
        for s, t in itertools.combinations(sets, 2):
            self.m.add(sum(map(self.both, s, t)) <= overlap)
        return overlap

    def seating(self) -> LinearExprT:
        tables = self.shared_out()
        for table in tables:
            self.m.add(sum(table.values()) <= 8)
            for a, b in self.data["feud"]:
                self.m.add_bool_or([~table[a], ~table[b]])
        return self.missed_wishes(tables)

    def teams(self) -> LinearExprT:
        teams = self.shared_out()
        for team in teams:
            self.m.add(sum(team.values()) == 6)
            self.m.add(sum(team[i] for i in self.items if i % 2) == 3)
            self.m.add_linear_constraint(self.load(team), 16, 20)
            for colour in range(1, 9):
                self.m.add(sum(team[i] for i, own in self.data["colour"] if own == colour) <= 2)
        return self.missed_wishes(teams)

    def depots(self) -> LinearExprT:
        sets, rents = self.shared_out(), []
        for served, (_, room, rent) in zip(sets, self.data["depot"], strict=True):
            is_open = self.flag()
            self.m.add_max_equality(is_open, list(served.values()))
            self.m.add(self.load(served) <= room)
            rents.append(rent * is_open)
        return sum(rents + [price * sets[d - 1][c] for d, c, price in self.data["delivery"]], start=self.number(0))

    def golfers(self) -> LinearExprT:
        groups = [group for _ in range(self.parts - 2) for group in self.shared_out()]
        for group in groups:
            self.m.add(sum(group.values()) == 4)
        for s, t in itertools.combinations(groups, 2):
            self.m.add(sum(self.both(s[i], t[i]) for i in self.items) <= 1)
        return 0

    def shop(self, places: Iterable[int], is_ordered: bool) -> LinearExprT:
        horizon = sum(step[3] for step in self.data["step"])
        end = self.number(horizon)
        spans: dict[Row, cp_model.IntervalVar] = {
            s: self.m.new_fixed_size_interval_var(self.number(horizon), s[3], "") for s in self.data["step"]
        }
        for span in spans.values():
            self.m.add(span.end_expr() <= end)
        for place, key in itertools.product(places, self.items):
            self.m.add_no_overlap(span for step, span in spans.items() if step[place] == key)
        for a, b in itertools.pairwise(spans):
            if is_ordered and a[0] == b[0]:
                self.m.add(spans[b].start_expr() >= spans[a].start_expr() + a[3])
        return end

    def job_shop(self) -> LinearExprT:
        return self.shop([2], is_ordered=True)

    def open_shop(self) -> LinearExprT:
        return self.shop([2, 0], is_ordered=False)

    def channels(self) -> LinearExprT:
        channel, costs = {i: self.number(self.parts - 1) for i in self.items}, []
        for a, b, gap, price in self.data["clash"]:
            near, close = self.flag(), cp_model.Domain(1 - gap, gap - 1)
            self.m.add_linear_expression_in_domain(channel[a] - channel[b], close).only_enforce_if(near)
            self.m.add_linear_expression_in_domain(channel[a] - channel[b], close.complement()).only_enforce_if(~near)
            costs.append(price * near)
        return sum(costs)

    def trip(self) -> LinearExprT:
        legs = [(a, b, self.flag()) for a, b in itertools.permutations(range(self.n), 2)]
        self.m.add_circuit(legs)
        return sum(self.data["distances"][a][1][b] * taken for a, b, taken in legs)

    def routes(self) -> LinearExprT:
        legs = [(a, b, self.flag()) for a, b in itertools.permutations(range(self.n + 1), 2)]
        self.m.add_multiple_circuit(legs)
        self.m.add(sum(taken for a, _, taken in legs if a == 0) <= len(self.weight) - self.n)
        load = {i: self.m.new_int_var(self.weight[i], self.limit["van"], "") for i in self.items}
        for a, b, taken in legs:
            if a and b:
                self.m.add(load[a] >= load[b] + self.weight[a]).only_enforce_if(taken)
        return sum(self.data["distances"][a - 1][1][b - 1] * taken for a, b, taken in legs)

    def exams(self) -> LinearExprT:
        periods, costs = self.shared_out(), []
        for period in periods:
            self.m.add(self.load(period) <= self.limit["hall"])
        for a, b, students in self.data["shared"]:
            is_near = self.flag()
            for period in periods:
                self.m.add_bool_or([~period[a], ~period[b]])
            for early, late in itertools.pairwise(periods):
                self.m.add_bool_or([~early[a], ~late[b], is_near])
                self.m.add_bool_or([~early[b], ~late[a], is_near])
            costs.append(students * is_near)
        return sum(costs)

    def nurses(self) -> LinearExprT:
        days, shifts = range(1, 29), range(1, 4)
        works = {key: self.flag() for key in itertools.product(self.items, days, shifts)}
        for day, shift in itertools.product(days, shifts):
            self.m.add(sum(works[i, day, shift] for i in self.items) == self.n // 5)
        for i in self.items:
            for day in days:
                self.m.add_at_most_one(works[i, day, shift] for shift in shifts)
            for day in days[:-1]:
                self.m.add_at_most_one([works[i, day, 3], works[i, day + 1, 1], works[i, day + 1, 2]])
            for day in days[:-4]:
                self.m.add(sum(works[i, day + later, shift] for later in range(5) for shift in shifts) <= 4)
            self.m.add_linear_constraint(sum(works[i, day, shift] for day in days for shift in shifts), 16, 18)
            self.m.add(sum(works[i, day, 3] for day in days) <= 7)
        return sum(price * works[i, day, shift] for i, day, shift, price in self.data["request"])

    def project(self) -> LinearExprT:
        activities = self.data["activity"]
        horizon = sum(activity[1] for activity in activities)
        end = self.number(horizon)
        spans = [self.m.new_fixed_size_interval_var(self.number(horizon), own[1], "") for own in activities]
        for span in spans:
            self.m.add(span.end_expr() <= end)
        for a, b in self.data["before"]:
            self.m.add(spans[a - 1].end_expr() <= spans[b - 1].start_expr())
        for k in range(4):
            self.m.add_cumulative(spans, [own[2][k] for own in activities], self.limit[k + 1])
        return end

    def cutting(self) -> LinearExprT:
        orders, used = self.data["order"], [self.flag() for _ in range(self.parts)]
        counts = [[self.number(self.limit["roll"]) for _ in orders] for _ in used]
        for pattern, is_used in zip(counts, used, strict=True):
            widths = sum(order[1] * count for order, count in zip(orders, pattern, strict=True))
            self.m.add(widths <= self.limit["roll"] * is_used)
        for at, (_, _, demand) in enumerate(orders):
            self.m.add(sum(pattern[at] for pattern in counts) == demand)
        return sum(used)

    def league(self) -> LinearExprT:
        matches = [(a, b, prices, [self.flag() for _ in prices]) for a, b, prices in self.data["fixture"]]
        for *_, rounds in matches:
            self.m.add_exactly_one(rounds)
        for team, at in itertools.product(self.items, range(self.n - 1)):
            self.m.add_exactly_one(rounds[at] for a, b, _, rounds in matches if team in (a, b))
        return sum(price * own for *_, prices, rounds in matches for price, own in zip(prices, rounds, strict=True))

    def knapsack(self) -> LinearExprT:
        items = [(worth, sizes, self.flag()) for _, worth, sizes in self.data["item"]]
        for k in range(5):
            self.m.add(sum(sizes[k] * taken for _, sizes, taken in items) <= self.limit[k + 1])
        return sum(worth * (1 - taken) for worth, _, taken in items)

    def cars(self) -> LinearExprT:
        self.parts = len(self.data["class"])
        classes, costs = list(zip(self.data["class"], self.shared_out(), strict=True)), []
        for (_, count, _), places in classes:
            self.m.add(sum(places.values()) == count)
        for option, most, span in self.data["option"]:
            has = {i: self.flag() for i in self.items}
            for i in self.items:
                self.m.add(has[i] == sum(places[i] for own, places in classes if own[2][option - 1]))
            for first in range(1, self.n - span + 2):
                costs.append(self.number(span - most))
                self.m.add(sum(has[first + later] for later in range(span)) - most <= costs[-1])
        return sum(costs)


def main(name: str, size: str, seed: str, seconds: str) -> None:
    jobs, solver = Jobs(facts(name, int(size), int(seed))), cp_model.CpSolver()
    jobs.m.minimize(getattr(jobs, name)())
    solver.parameters.max_time_in_seconds = float(seconds)
    solver.parameters.num_workers = len(os.sched_getaffinity(0))
    start, status = time.time(), solver.solve(jobs.m)
    value = round(solver.objective_value) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else "none"
    print(value, str(status == cp_model.OPTIMAL).lower(), f"{time.time() - start:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
