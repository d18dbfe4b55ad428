"""choose/1 of plans.pl, by clingo: python3 choose.py SIZE SEED STEPS prints the two sizes and its seconds."""

import sys
import time
from random import Random

import clingo
from facts import Facts, Field, options


def members(field: Field) -> list[str]:
    return sorted(map(str, field)) if isinstance(field, frozenset) else [str(field)]


def program(facts: Facts) -> str:
    rules = [f"{{has({option})}}." for (option,) in facts["option"]]
    for option, others in [*facts["requires"], *facts["needs_one"]]:
        rules.append(f":- has({option}), {', '.join(f'not has({other})' for other in members(others))}.")
    rules += [f":- has({one}), has({other})." for one, other in facts["conflict"]]
    rules += [f":- 2 {{{'; '.join(f'has({own})' for own in members(group))}}}." for (group,) in facts["group"]]
    return "\n".join(rules)


def consequences(control: clingo.Control, mode: str, chosen: list[str]) -> set[str]:
    settings, found = control.configuration.solve, set[str]()
    assert isinstance(settings, clingo.Configuration)
    settings.enum_mode = mode
    control.solve(
        assumptions=[(clingo.Function("has", [clingo.Function(option)]), True) for option in chosen],
        on_last=lambda model: found.update(atom.arguments[0].name for atom in model.symbols(atoms=True)),
    )
    return found


def choose(facts: Facts, steps: int) -> tuple[int, int]:
    control, chosen = clingo.Control(["0"]), list[str]()
    control.add(program(facts))
    control.ground([("base", [])])
    while True:
        sure, possible = consequences(control, "cautious", chosen), consequences(control, "brave", chosen)
        if len(chosen) == steps:
            return len(sure), len(possible)
        offered = possible - sure
        chosen.append(next(str(option) for (option,) in facts["option"] if option in offered))


if __name__ == "__main__":
    size, seed, count = map(int, sys.argv[1:])
    data, start = options(size, Random(seed)), time.perf_counter()
    print(*choose(data, count), f"{time.perf_counter() - start:.2f}")
