import numpy as np
import pytest

from antjam.core.colony import clamp, deposit, evaporate, new_memory, rebuild_trails, reset_trails
from antjam.core.colony.step.candidates import candidates_of
from antjam.core.colony.step.trail_rows import change_candidates, new_trails
from antjam.core.colony.step.weights import new_weights, weigh
from antjam.core.environments import RandomTraffic
from tests.core.samples import dense, edges, off_diagonal, one_way, scattered

SIZE = 45


@pytest.mark.parametrize("count", [3, 20, 30])
@pytest.mark.parametrize("instance", [scattered(SIZE), one_way(SIZE)], ids=["both ways", "one way"])
def test_trails_equal_dense_ones_after_any_updates_and_changes(instance, count):
    random, symmetric = np.random.default_rng(count), instance.symmetric
    environment = RandomTraffic(instance, m=0.6)
    trails = new_trails(candidates_of(environment.landscape(0), count, 5.0, 0.5), symmetric)
    weights = new_weights(trails.city.shape)
    expected, base = np.ones((SIZE, SIZE)), np.ones(1)  # base: an edge that no tour has used

    for period in range(1, 150):
        match random.choice(7, p=[0.3, 0.2, 0.1, 0.03, 0.07, 0.2, 0.1]):
            case 0:
                tour, amount = random.permutation(SIZE).astype(np.uint32), random.random()
                deposit(trails, tour, amount)
                expected += amount * edges(tour, symmetric)
            case 1:
                evaporate(trails, 0.3)
                expected, base = 0.7 * expected, 0.7 * base
            case 2:
                low, high = sorted(random.uniform(0.05, 2, 2))
                clamp(trails, low, high)
                expected, base = expected.clip(low, high), base.clip(low, high)
            case 3:
                reset_trails(trails, 0.5)
                expected[:] = base[:] = 0.5
            case 4:
                memory = new_memory(random.integers(1, 40), SIZE)
                memory.state.count = used = random.integers(len(memory.tours) + 1)
                few = [random.permutation(SIZE) for _ in range(3)]
                memory.tours[:] = random.choice(few, len(memory.tours))
                rebuild_trails(trails, memory, 0.1, 2.0)
                expected[:] = base[:] = 0.1
                for tour in memory.tours[:used]:
                    expected += 1.9 / len(memory.tours) * edges(tour, symmetric)
            case 5:
                is_new = random.random(SIZE) < random.choice([0, 0.1])
                rows = candidates_of(environment.landscape(period), count, 5.0, 0.5)
                change_candidates(trails, rows, symmetric, is_new)
                expected[is_new] = expected[:, is_new] = base
            case 6:  # this reorders the rows
                weigh(trails, weights, 1.0, period % 2 == 0)
        np.testing.assert_allclose(dense(trails), off_diagonal(expected), rtol=2e-5)


def test_a_negative_deposit_is_refused():
    landscape = RandomTraffic(scattered(5)).landscape(0)
    trails = new_trails(candidates_of(landscape, 4, 5.0, 0.5), True)
    with pytest.raises(ValueError, match="must not be negative"):
        deposit(trails, np.arange(5, dtype=np.uint32), -1.0)
