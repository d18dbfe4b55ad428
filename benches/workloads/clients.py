"""Times the Python package, and the loading of FlatZinc. Prints rows of a table; the argument is the command."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2] / "python"))

from vennlog import Prolog

MANY = 100_000


def timed(name: str, work: Callable[[], int], expected: int) -> None:
    start = time.perf_counter()
    count = work()
    print(f"| {name} | {time.perf_counter() - start:.2f} |")
    assert count == expected


def package(prolog: Prolog) -> None:
    def add_facts() -> int:
        prolog.add_facts("row", ((number, f"name{number}") for number in range(MANY)))
        return MANY

    timed("10,000 trivial queries", lambda: sum(bool(prolog.once("X = 1")) for _ in range(10_000)), 10_000)
    timed("100,000 facts in", add_facts, MANY)
    timed("100,000 answers out, one at a time", lambda: sum(1 for _ in prolog.query("row(N, Name)")), MANY)
    timed("the same from a conjunction", lambda: sum(1 for _ in prolog.query("row(N, Name), N >= 0")), MANY)
    timed("100,000 answers out, by `all()`", lambda: len(prolog.query("row(N, Name)").all()), MANY)


def flatzinc(command: str, size: int) -> None:
    with tempfile.NamedTemporaryFile("w", suffix=".fzn") as model:
        model.writelines(f"var 0..9: x{at};\n" for at in range(size))
        model.writelines(f"constraint int_lin_le([1,2],[x{at},x{(at * 7 + 1) % size}],20);\n" for at in range(size))
        model.write("solve satisfy;\n")
        model.flush()
        run = subprocess.run(
            ["time", "-f", "%e %M", command, "--flatzinc", "-s", model.name], capture_output=True, text=True, check=True
        )
    assert run.stdout.startswith("----------")
    loading, (seconds, kilobytes) = run.stdout.split("initTime=")[1].split()[0], run.stderr.split()
    figures = f"{float(loading):.2f} to load, {seconds} in all, {int(kilobytes) >> 10} MB"
    print(f"| FlatZinc, {size:,} constraints | {figures} |")


if __name__ == "__main__":
    os.environ["VENNLOG"] = sys.argv[1]
    with Prolog() as own:
        package(own)
    for count in (MANY, 10 * MANY):
        flatzinc(sys.argv[1], count)
