"""Keep one round good while traffic and orders change. Run it with: python delivery_round.py"""

import numpy as np

from antjam.core import Instance, Planner

random = np.random.default_rng(0)
places = {"depot": (10, 10)} | {f"order {n}": random.uniform(0, 20, 2) for n in range(1, 41)}


def travel_times() -> Instance:
    """Stand in for a routing service: 2 minutes a kilometre, and up to 30% more in traffic."""
    points = np.array(list(places.values()))
    kilometres = np.linalg.norm(points[:, None] - points, axis=2)
    minutes = 2 * kilometres * random.uniform(1, 1.3, kilometres.shape)
    return Instance.from_costs(minutes, names=list(places))


planner = Planner(travel_times())
print(f"The first plan takes {planner.improve(seconds=0.2).cost:.0f} minutes.")

for order in range(41, 44):
    del places[planner.best.names[1]]  # the first stop has cancelled
    places[f"order {order}"] = random.uniform(0, 20, 2)
    planner.update(travel_times())
    mended, improved = planner.best, planner.improve(seconds=0.05)
    print(f"With order {order}: {mended.cost:.0f} minutes at once, and then {improved.cost:.0f}.")

print(" -> ".join(planner.best.names))
