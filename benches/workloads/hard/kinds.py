"""Gives a problem of kinds.pl to a specialist, and prints its answer and its seconds: kinds.py VENNLOG KIND N."""
import os
import subprocess
import sys
import tempfile
import time


def count(clauses, items, size, _):
    import pyganak

    counter = pyganak.Counter()
    counter.add_clauses(clauses)
    counter.set_sampling_set(items[:size])
    return counter.count()


def solve(clauses, *_):
    from pysat.solvers import Cadical195

    return "solved" if Cadical195(bootstrap_with=clauses).solve() else "impossible"


def best(clauses, items, size, weight):
    from pysat.examples.rc2 import RC2
    from pysat.formula import WCNF

    formula = WCNF()
    formula.extend(clauses)
    for item in items[:size]:
        formula.append([weight * item], weight=1)
    solver = RC2(formula, adapt=True, exhaust=True, minz=True)
    solver.compute()
    return size * (weight > 0) - solver.cost


def steps(clauses, items, size, _):
    from pysat.solvers import Cadical195

    solver, kept = Cadical195(bootstrap_with=clauses), 0
    for item in items[size:]:
        if solver.solve(assumptions=[item]):
            # Labeling gives the least solution.
            model, prefix = solver.get_model(), []
            solver.add_clause([item])
            kept += 1
            for variable in items[:size]:
                if model[variable - 1] > 0 and solver.solve(assumptions=prefix + [-variable]):
                    model = solver.get_model()
                prefix.append(model[variable - 1])
    return kept


def main(vennlog, kind, size):
    with tempfile.NamedTemporaryFile() as file:
        program = os.path.join(os.path.dirname(__file__), "kinds.pl")
        goal = f"export({kind}, {size}, '{file.name}')"
        question, weight, width = subprocess.check_output([vennlog, "-g", goal, program], text=True).split()
        with open(file.name) as written:
            lines = [line.split() for line in written]
    whole, *items = [int(words[2]) for words in lines if words[:2] == ["c", "var"]]
    clauses = [[whole]] + [[int(word) for word in words[:-1]] for words in lines if words[0] not in "cp"]
    start = time.time()
    print(globals()[question](clauses, items, int(width), int(weight)), round(time.time() - start, 3))


main(*sys.argv[1:])
