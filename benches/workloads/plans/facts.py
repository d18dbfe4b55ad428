"""The data of plans.pl: python3 facts.py NAME SIZE SEED > data.pl"""

import sys
from collections.abc import Callable, Sequence
from random import Random

Field = str | int | float | frozenset[int] | frozenset[str]
Facts = dict[str, Sequence[tuple[Field, ...]]]


def names(letter: str, count: int) -> list[str]:
    return [f"{letter}{number}" for number in range(count)]


def reviewers(size: int, random: Random) -> Facts:
    papers, people = names("p", size), names("r", size * 3 // 8)
    topic = {paper: random.randrange(12) for paper in papers}
    knows = {who: random.sample(range(12), 2) for who in people}
    return {
        "paper": [(paper,) for paper in papers],
        "reviewer": [(who,) for who in people],
        "conflict": [(paper, who) for paper in papers for who in random.sample(people, 4)],
        "bid": [
            (paper, who, random.choice([0.25, 0.5, 0.75, 1.0]))
            for paper in papers
            for who in people
            if random.random() < (0.25 if topic[paper] in knows[who] else 0.01)
        ],
    }


def students(size: int, random: Random) -> Facts:
    projects = names("j", size * 7 // 60)
    popularity = [1 / (place + len(projects) / 6) for place in range(len(projects))]

    def favourites() -> list[str]:
        chosen: dict[str, None] = {}
        while len(chosen) < 6:
            chosen[random.choices(projects, popularity)[0]] = None
        return list(chosen)

    return {
        "places": [(project, random.randint(7, 12)) for project in projects],
        "rank": [
            (student, project, rank) for student in names("s", size) for rank, project in enumerate(favourites(), 1)
        ],
    }


def rota(size: int, random: Random, most_shifts: int = 19) -> Facts:
    nurses, days, shifts = names("n", size), range(1, 29), ["early", "late", "night", "off"]
    wishes = {
        (who, random.choice(days), random.choice(shifts)): random.randint(1, 3) for who in nurses for _ in range(10)
    }
    return {
        "nurse": [(who,) for who in nurses],
        "most_shifts": [(most_shifts,)],
        "wish": [(*wish, price) for wish, price in wishes.items()],
        "need": [
            (day, shift, need * size // 30 - (day % 7 in (6, 0) and shift != "night"))
            for day in days
            for shift, need in {"early": 8, "late": 7, "night": 4}.items()
        ],
        "leave": [
            (who, day)
            for who in random.sample(nurses, size // 4)
            for start in [random.randint(1, 23)]
            for day in range(start, start + 5)
        ],
    }


def tests(size: int, random: Random) -> Facts:
    count = size * 3 // 20

    def reached(centre: int) -> set[int]:
        near = {(centre + int(random.gauss(0, 25))) % count for _ in range(random.randint(3, 18))}
        return near | {int(count * random.random() ** 4) for _ in range(2)}

    return {
        "covers": [(test, branch) for test in names("t", size) for branch in sorted(reached(random.randrange(count)))]
    }


def roles(size: int, random: Random) -> Facts:
    hidden = [frozenset(random.sample(range(size // 4), random.randint(6, 20))) for _ in range(size // 50)]
    nothing: frozenset[int] = frozenset()
    users = sorted({nothing.union(*random.sample(hidden, random.randint(1, 3))) for _ in range(size)}, key=sorted)
    meets = {one & other for one, other in (random.sample(users, 2) for _ in range(15 * size)) if len(one & other) > 5}
    return {"user": list(enumerate(users)), "role": list(enumerate(sorted(meets.union(users), key=sorted)))}


def options(size: int, random: Random) -> Facts:
    option = names("o", size)
    return {
        "option": [(own,) for own in random.sample(option, size)],
        "requires": [
            (option[at], option[int(at * random.random() ** 2)])
            for at in range(50, size)
            for _ in range(random.choice([0, 1, 1, 2]))
        ],
        "needs_one": [
            (option[at], frozenset(random.sample(option[:at], 3))) for at in range(50, size) if random.random() < 0.3
        ],
        "conflict": [tuple(random.sample(option[size // 10 :], 2)) for _ in range(size // 4)],
        "group": [(frozenset(option[at : at + 4]),) for at in range(size // 5, size, 40)],
    }


PLANS: dict[str, Callable[[int, Random], Facts]] = {
    "reviewers": reviewers,
    "students": students,
    "rota": rota,
    "short_rota": lambda size, random: rota(size, random, most_shifts=17),
    "tests": tests,
    "roles": roles,
    "options": options,
}


def written(field: Field) -> str:
    return "{" + ", ".join(map(str, sorted(field))) + "}" if isinstance(field, frozenset) else str(field)


if __name__ == "__main__":
    plan, scale, seed = sys.argv[1:]
    for name, rows in PLANS[plan](int(scale), Random(int(seed))).items():
        for row in rows:
            print(f"{name}({', '.join(map(written, row))}).")
