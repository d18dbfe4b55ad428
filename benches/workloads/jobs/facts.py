"""The data of the jobs. `python3 facts.py NAME SIZE SEED` prints them as Prolog facts."""

import itertools
import math
import random
import sys
from typing import Any

Row = tuple[Any, ...]
Facts = dict[str, list[Row]]
Place = tuple[float, float]


class Draw(random.Random):
    """Random data on the items from 1 to n."""

    def __init__(self, size: int, seed: int) -> None:
        super().__init__(seed)
        self.n, self.items = size, range(1, size + 1)

    def pairs(self, count: int) -> list[Row]:
        return sorted(self.sample(list(itertools.combinations(self.items, 2)), count))

    def weights(self, low: int, high: int) -> list[Row]:
        return [(i, self.randint(low, high)) for i in self.items]

    def places(self, count: int) -> list[Place]:
        return [(self.uniform(0, 100), self.uniform(0, 100)) for _ in range(count)]


def distances(places: list[Place]) -> list[Row]:
    return [(i + 1, [round(math.dist(a, b)) for b in places]) for i, a in enumerate(places)]


def first_jobs(name: str, r: Draw) -> Facts | None:
    n = r.n
    match name:
        case "loads":
            return {"parts": [(n // 4,)], "weight": r.weights(5, 40)}
        case "terms":
            return {"parts": [(n // 6,)], "weight": r.weights(1, 5), "before": r.pairs(n // 2)}
        case "slabs":
            weight, colour = r.weights(2, 30), r.weights(1, n * 3 // 4)
            slab: list[Row] = [(size,) for size in [0, *sorted(r.sample(range(10, 44), 6)), 44]]
            return {"parts": [(n * 2 // 3,)], "weight": weight, "colour": colour, "slab": slab}
        case "squares":
            return {"parts": [(2,)]}
        case "overlaps":
            return {}
        case "seating":
            wish: list[Row] = [(*pair, r.randint(1, 5)) for pair in r.pairs(2 * n)]
            return {"parts": [(math.ceil(n / 8),)], "wish": wish, "feud": r.pairs(n // 4)}
        case "teams":
            colour, wish = r.weights(1, 8), [(*pair, 1) for pair in r.pairs(3 * n // 2)]
            weight = [(i, 1 + i % 5) for i in r.items]
            return {"parts": [(n // 6,)], "weight": weight, "colour": colour, "wish": wish}
        case "depots":
            weight, homes, sites = r.weights(5, 35), r.places(n), r.places(n // 4)
            depot: list[Row] = [(d + 1, r.randint(150, 300), r.randint(200, 500)) for d in range(n // 4)]
            ways = itertools.product(enumerate(sites, 1), enumerate(homes, 1))
            delivery: list[Row] = [(d, c, round(math.dist(site, home))) for (d, site), (c, home) in ways]
            return {"parts": [(n // 4,)], "weight": weight, "depot": depot, "delivery": delivery}
        case "golfers":
            return {"parts": [(n // 4,)]}
        case "job_shop" | "open_shop":
            steps = ((j, k, m) for j in r.items for k, m in enumerate(r.sample(r.items, n)))
            return {"parts": [(n,)], "step": [(*step, r.randint(1, 99)) for step in steps]}
        case "channels":
            return {"parts": [(8,)], "clash": [(*p, r.randint(1, 3), r.randint(1, 9)) for p in r.pairs(5 * n)]}
        case "trip":
            return {"distances": distances(r.places(n))}
    return None


def more_jobs(name: str, r: Draw) -> Facts:
    n = r.n
    match name:
        case "routes":
            weight, vans = r.weights(1, 20), n // 8
            room = math.ceil(1.2 * sum(own for _, own in weight) / vans)
            weight += [(n + van + 1, 0) for van in range(vans)]
            return {"distances": distances(r.places(n) + vans * [(50, 50)]), "weight": weight, "limit": [("van", room)]}
        case "exams":
            weight, periods = r.weights(10, 120), 14
            shared: list[Row] = [(*pair, r.randint(1, 20)) for pair in r.pairs(10 * n)]
            seats = math.ceil(1.15 * sum(own for _, own in weight) / periods)
            return {"parts": [(periods,)], "weight": weight, "shared": shared, "limit": [("hall", seats)]}
        case "nurses":
            shifts = itertools.product(r.items, range(1, 29), range(1, 4))
            return {"request": [(*shift, r.randint(1, 5)) for shift in shifts if r.random() < 0.6]}
        case "project":
            needs = [[r.randint(1, 10) * (r.random() < 0.6) for _ in range(4)] for _ in r.items]
            activity: list[Row] = [(i, r.randint(1, 10), own) for i, own in enumerate(needs, 1)]
            limit: list[Row] = [(k, r.randint(18, 26)) for k in range(1, 5)]
            return {"activity": activity, "before": r.pairs(3 * n // 2), "limit": limit}
        case "cutting":
            order: list[Row] = [(i, r.randint(14, 55), r.randint(4, 16)) for i in r.items]
            rolls = math.ceil(1.25 * sum(width * demand for _, width, demand in order) / 100)
            return {"parts": [(rolls,)], "order": order, "limit": [("roll", 100)]}
        case "league":
            matches = itertools.combinations(r.items, 2)
            return {"fixture": [(*match, [r.randint(0, 20) for _ in range(n - 1)]) for match in matches]}
        case "knapsack":
            sizes = [[r.randint(1, 1000) for _ in range(5)] for _ in r.items]
            item: list[Row] = [(i, sum(own) // 5 + r.randint(1, 500), own) for i, own in enumerate(sizes, 1)]
            return {"item": item, "limit": [(k + 1, sum(own[k] for own in sizes) // 4) for k in range(5)]}
        case "cars":
            option: list[Row] = [(1, 1, 2), (2, 2, 3), (3, 1, 3), (4, 2, 5), (5, 1, 5)]
            having = [r.sample(r.items, int(0.93 * n * most / span)) for _, most, span in option]
            cars = sorted([int(i in own) for own in having] for i in r.items)
            kinds = enumerate(itertools.groupby(cars), 1)
            return {"option": option, "class": [(k, len(list(alike)), has) for k, (has, alike) in kinds]}
    raise SystemExit(f"no job is called {name}")


def facts(name: str, size: int, seed: int) -> Facts:
    draw = Draw(size, seed)
    own = first_jobs(name, draw)
    return {"size": [(size,)], **(more_jobs(name, draw) if own is None else own)}


if __name__ == "__main__":
    for predicate, rows in facts(sys.argv[1], int(sys.argv[2]), int(sys.argv[3])).items():
        for row in rows:
            print(f"{predicate}({', '.join(map(str, row))}).")
