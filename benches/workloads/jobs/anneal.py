"""What a user would write by hand for seating and teams: swap two people, and sometimes keep a worse plan.
`python3 anneal.py NAME SIZE SEED SECONDS` prints the best value."""

import itertools
import math
import random
import sys
import time
from collections import defaultdict

from facts import Facts, facts


def anneal(name: str, data: Facts, seconds: float) -> int | None:
    draw, n, count = random.Random(1), data["size"][0][0], data["parts"][0][0]
    weight, colour = ({row[0]: row[1] for row in data.get(key, [])} for key in ("weight", "colour"))
    feuds, wishes = set(data.get("feud", [])), defaultdict(list)
    for a, b, price in data["wish"]:
        wishes[a].append((b, price))
        wishes[b].append((a, price))

    def broken(part: list[int]) -> int:
        if name == "seating":
            return sum(pair in feuds for pair in itertools.permutations(part, 2))
        colours, skill = [colour[i] for i in part], sum(weight[i] for i in part)
        crowding = sum(max(0, colours.count(own) - 2) for own in set(colours))
        return int(abs(sum(i % 2 for i in part) - 3) + max(0, abs(skill - 18) - 2) + crowding)

    at = {i: (i - 1) * count // n for i in range(1, n + 1)}
    parts = [[i for i in at if at[i] == k] for k in range(count)]
    faults, cost = [broken(part) for part in parts], sum(price for a, b, price in data["wish"] if at[a] != at[b])
    best, start, scale = None, time.time(), max(wish[2] for wish in data["wish"]) ** 0.7
    while (spent := (time.time() - start) / seconds) < 1:
        for _ in range(1000):
            a, b = draw.randint(1, n), draw.randint(1, n)
            p, q = at[a], at[b]
            if p == q:
                continue
            change = sum(
                price * ((at[x] == here) - (at[x] == there and x != other))
                for one, other, here, there in ((a, b, p, q), (b, a, q, p))
                for x, price in wishes[one]
            )
            allowed = -scale * (0.45 - 0.35 * spent) * math.log(1 - draw.random())
            if change - 3 * scale * (faults[p] + faults[q]) > allowed:
                continue
            new = [b if x == a else x for x in parts[p]], [a if x == b else x for x in parts[q]]
            after = broken(new[0]), broken(new[1])
            if change + 3 * scale * (sum(after) - faults[p] - faults[q]) > allowed:
                continue
            (parts[p], parts[q]), (faults[p], faults[q]), at[a], at[b], cost = new, after, q, p, cost + change
            if not any(faults) and (best is None or cost < best):
                best = cost
    return best


if __name__ == "__main__":
    print(anneal(sys.argv[1], facts(sys.argv[1], int(sys.argv[2]), int(sys.argv[3])), float(sys.argv[4])))
