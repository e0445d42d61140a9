"""A stand-in for a program of yours. It knows nothing of antjam, and could be in any language.

It reads a seed, a number of iterations and a cost matrix. For each iteration it tries n moves of
2-opt, and prints its tour.
"""

import random
import sys

seed, iterations, *cells = sys.stdin.read().split()
size = round(len(cells) ** 0.5)
costs = [list(map(float, cells[i * size : (i + 1) * size])) for i in range(size)]
draws = random.Random(int(seed))


def length(tour: list[int]) -> float:
    return sum(costs[tour[step - 1]][tour[step]] for step in range(size))


best = draws.sample(range(size), size)
for _ in range(int(iterations)):
    for _ in range(size):
        first, last = sorted(draws.sample(range(size + 1), 2))
        best = min(best, best[:first] + best[first:last][::-1] + best[last:], key=length)
    print(*best)
