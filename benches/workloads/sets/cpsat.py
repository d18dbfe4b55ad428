"""The set puzzles as plain 0-1 models for CP-SAT on one thread. Prints the answer and the solver's seconds.

    python3 cpsat.py knapsack 300
"""
import sys
from itertools import combinations

from ortools.sat.python import cp_model

name, n = sys.argv[1], int(sys.argv[2])
model, items = cp_model.CpModel(), range(1, n + 1)


def subset(universe=items):
    return {item: model.NewBoolVar("") for item in universe}


def weight(chosen, weigh=lambda item: 1):
    return sum(weigh(item) * bit for item, bit in chosen.items())


def shared(left, right):
    both = subset(left)
    for item, bit in both.items():
        model.AddMultiplicationEquality(bit, [left[item], right[item]])
    return weight(both)


def least_worst(sets, weigh):
    worst = model.NewIntVar(0, sum(map(weigh, items)), "")
    for chosen in sets:
        model.Add(weight(chosen, weigh) <= worst)
    model.Minimize(worst)


def knapsack():
    packed, kilos = subset(), lambda i: 10 + (i * i * 31 + i * 7) % 90
    model.Add(3 * weight(packed, kilos) <= sum(map(kilos, items)))
    model.Maximize(weight(packed, lambda i: 10 + (i**3 * 13 + i * 5) % 97))


def bins():
    shares = [subset() for _ in range(5)]
    for i in items:
        model.AddExactlyOne(share[i] for share in shares)
        for share in shares if i < n else []:
            model.Add(share[i] + share[i + 1] <= 1)
    least_worst(shares, lambda i: 3 + (i * i * 7 + i) % 29)


def clique():
    chosen = subset()
    for a, b in combinations(items, 2):
        if (a * 7919 + b * 104729 + a * b * 31 + a * a * b * 17) % 1009 % 100 >= 50:
            model.Add(chosen[a] + chosen[b] <= 1)
    model.Maximize(weight(chosen))


def stations():
    built = subset()
    for town in items:
        model.AddBoolOr(built[1 + (town * (k * k * 6 + 1) + k**3 * 11) % n] for k in range(5))
    model.Minimize(weight(built, lambda i: 5 + (i * i * 17 + i * 3) % 23))


def design():
    blocks, size = [subset() for _ in items], (n - 1) // 2
    for point, block in zip(items, blocks, strict=False):
        model.Add(weight(block) == size)
        model.Add(sum(other[point] for other in blocks) == size)
    for left, right in combinations(blocks, 2):
        model.Add(shared(left, right) == (n - 3) // 4)
    return size


def rota():
    nurses = [subset() for _ in range(7)]
    for day in items:
        model.Add(sum(nights[day] for nights in nurses) == 3)
        for nights in nurses if day >= 3 else []:
            model.Add(nights[day] + nights[day - 1] + nights[day - 2] <= 2)
    least_worst(nurses, lambda day: 5 if day % 7 < 2 else 3)


def party():
    crews = range(1, 13)
    rounds = [[subset(crews) for _ in range(5)] for _ in items]
    for crew in crews:
        for parties in rounds:
            model.AddExactlyOne(guests[crew] for guests in parties)
        for boat in zip(*rounds, strict=False):
            model.AddAtMostOne(guests[crew] for guests in boat)
    parties = sum(rounds, [])
    for guests in parties:
        model.Add(weight(guests, lambda crew: 2 + crew % 3) <= 8)
    for left, right in combinations(parties, 2):
        model.Add(shared(left, right) <= 1)
    return "solved"


answer, solver = globals()[name](), cp_model.CpSolver()
solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, 15
is_done = solver.Solve(model) == cp_model.OPTIMAL
print((answer or round(solver.ObjectiveValue())) if is_done else "unknown", solver.WallTime())
