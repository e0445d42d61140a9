"""The ant algorithms on dense matrices, written from their descriptions alone."""

import numpy as np

from tests.core.samples import edges, length, nearest


def construct(random, weights, candidates, q0):
    size, ants = len(weights), np.arange(25)
    tours, unvisited = np.empty((25, size), int), np.ones((25, size), bool)
    tours[:, 0] = random.integers(size, size=25)
    for step in range(1, size):
        at = tours[:, step - 1]
        unvisited[ants, at] = False
        anywhere = weights[at] * unvisited
        listed = anywhere * candidates[at]
        sums = listed.cumsum(axis=1)
        drawn = (sums > random.random((25, 1)) * sums[:, -1:]).argmax(axis=1)
        chosen = np.where(random.random(25) < q0, listed.argmax(axis=1), drawn)
        tours[:, step] = np.where(sums[:, -1] > 0, chosen, anywhere.argmax(axis=1))
    return tours


def inver_over(tour, ants, draw, chance, most):
    size = len(tour)
    city = tour[int(draw() * size)]
    for _ in range(most):
        at = tour.index(city)
        tour = tour[at:] + tour[:at]
        if draw() < chance:
            other = tour[1 + int(draw() * (size - 1))]
        else:
            ant = ants[int(draw() * len(ants))]
            other = ant[(ant.index(city) + 1) % size]
        if other in (tour[1], tour[-1]):
            break
        end = tour.index(other) + 1
        tour[1:end] = tour[1:end][::-1]
        city = other
    return tour


def branching(trails, candidates):
    rows = np.take_along_axis(trails, candidates, axis=1)
    levels = rows.min(axis=1) + 0.05 * np.ptp(rows, axis=1)
    return (rows >= levels[:, None]).sum() / (2 * len(rows))


def greedy_cost(costs):
    tour = [0]
    while left := set(range(len(costs))) - set(tour):
        tour.append(min(left, key=lambda city: costs[tour[-1], city]))
    return costs[tour, np.roll(tour, -1)].sum()


def acs_iteration(random, trails, costs, tau0):
    """Ten ants step in turn, and each step wears its edge."""
    size, near = len(costs), nearest(costs, 20)
    tours = [[first] for first in random.integers(size, size=10)]
    for step in range(size):
        for tour in tours:
            i, j = tour[-1], tour[0]
            if step < size - 1:
                listed = [city for city in near[i] if city not in tour]
                options = listed or [city for city in range(size) if city not in tour]
                weights = trails[i, options] / costs[i, options] ** 2
                is_greedy = not listed or random.random() < 0.9
                sums = weights.cumsum()
                drawn = (sums > random.random() * sums[-1]).argmax()
                j = options[weights.argmax() if is_greedy else drawn]
                tour.append(j)
            trails[i, j] = trails[j, i] = 0.9 * trails[i, j] + 0.1 * tau0
    return np.array(tours)


def baseline_performance(name, states, f, iterations, seed):
    """Ant System, ACS, or two MAX-MIN colonies."""
    random, size, trace = np.random.default_rng(seed), len(states[0]), []
    initial = {"ant_system": 2, "acs": 1 / size, "multi_colony": 5}[name] / greedy_cost(states[0])
    colonies = [np.full((size, size), initial) for _ in range(1 + (name == "multi_colony"))]
    for number in range(iterations):
        if number % f == 0:
            costs, bests = states[number // f % len(states)], [(np.inf, None)] * len(colonies)
            candidates = np.zeros((size, size))
            np.put_along_axis(candidates, nearest(costs, 20), 1, axis=1)
        for at, trails in enumerate(colonies):
            if name == "acs":
                tours = acs_iteration(random, trails, costs, initial)
            else:
                tours = construct(random, trails / (costs + np.eye(size)) ** 5, candidates, 0)
            ants = sorted(((length(costs, tour), tour) for tour in tours), key=lambda ant: ant[0])
            cost, best = bests[at] = min(bests[at], ants[0], key=lambda ant: ant[0])
            if name == "acs":
                trails += edges(best, True) * 0.1 * (1 / cost - trails)
            elif name == "ant_system":
                trails[:] = 0.5 * trails + sum(edges(tour, True) / own for own, tour in ants)
            else:
                own, tour = bests[at] if number % 25 == 24 else ants[0]
                trails[:] = 0.8 * trails + edges(tour, True) / own
        cost, best = min(bests, key=lambda ant: ant[0])
        trace.append(cost)
        for trails, (own, _) in zip(colonies, bests, strict=True) if len(bests) > 1 else ():
            p = 0.05 ** (1 / size)
            trails += edges(best, True) / cost
            trails[:] = trails.clip(5 / own * (1 - p) / (p * 10.5), 5 / own)
    return np.mean(trace)


def offline_performance(name, states, f, iterations, seed):
    """Run on a ring of symmetric cost matrices, for fewer iterations than a restart needs."""
    if name in ("ant_system", "acs", "multi_colony"):
        return baseline_performance(name, states, f, iterations, seed)
    random, size, trace = np.random.default_rng(seed), len(states[0]), []
    rho = {"saco": 0.2, "adaptive_saco": 0.5}.get(name)
    initial = {"paco": 1 / (size - 1)}.get(name, 1 / size**2)
    initial = 1 / (rho * greedy_cost(states[0])) if rho else initial
    trails, memory, best = np.full((size, size), initial), [], None
    for number in range(iterations):
        last = best
        if number % f == 0:
            costs, best_cost = states[number // f % len(states)], np.inf
            candidates = np.zeros((size, size))
            np.put_along_axis(candidates, nearest(costs, 20), 1, axis=1)
            if name == "miaco" and number:
                if len(memory) == 4:
                    memory.pop(
                        np.argmax([(edges(t, True) * edges(best, True)).sum() for t in memory])
                    )
                memory.append(best)
                memory.sort(key=lambda tour: costs[tour, np.roll(tour, -1)].sum())

        weights = trails / (costs + np.eye(size)) ** 5
        tours = construct(random, weights, candidates, 0.9 * (name == "paco"))
        lengths = costs[tours, np.roll(tours, -1, axis=1)].sum(axis=1)
        tours = tours[lengths.argsort()]
        if lengths.min() < best_cost:
            best, best_cost = tours[0], lengths.min()
        trace.append(best_cost)

        if rho:
            tour, cost = (best, best_cost) if number % 25 == 24 else (tours[0], lengths.min())
            highest, p = 1 / (rho * best_cost), 0.05 ** (1 / size)
            trails = (1 - rho) * trails + edges(tour, True) / cost
            trails = trails.clip(highest * (1 - p) / (p * 10.5), highest)
            if name == "adaptive_saco":
                rho += -0.001 if branching(trails, nearest(costs, 20)) > 1 else 0.001
            continue
        if name == "paco":
            laying = memory = [*memory[-2:], tours[0]]
        else:
            elite = last if number and number % f == 0 and name != "miaco" else best
            base, ants = list(memory[0] if memory else elite), tours.tolist()
            laying = [*tours[:6]]
            laying += [
                random.permutation(size) for _ in range({"riaco": 4, "hiaco": 2}.get(name, 0))
            ]
            while len(laying) < 10:
                laying.append(inver_over(base, ants, random.random, 0.02, size))
        share = (1 - initial) / (3 if name == "paco" else 10)
        trails = initial + share * sum(edges(tour, True) for tour in laying)
    return np.mean(trace)
