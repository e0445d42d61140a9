import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.figure import Figure

from antjam.core import InputError, Instance, Planner, solve
from antjam.core.algorithms import SACO
from antjam.core.environments import CyclicTraffic
from tests.core.samples import scattered


def test_a_run_draws_its_trace_or_a_series():
    mpl.use("agg")
    run = solve(CyclicTraffic(scattered(9), m=0.5), SACO(), f=2, periods=3, record=["entropy"])
    assert run.plot().lines[0].get_ydata()[1:].tolist() == run.trace.tolist()
    ax = run.plot("entropy", Figure().subplots())
    assert ax.lines[0].get_xydata()[1:].tolist() == [
        *map(list, enumerate(run.series["entropy"], 1))
    ]
    with pytest.raises(InputError, match=r'no series "rho"\. It has entropy'):
        run.plot("rho")


def test_a_route_draws_its_map_or_else_its_legs_and_names_stay_text():
    points, names = np.array([[0, 0], [3, 0], [3, 4]]), ["$\\nonsense$", "b", "c"]
    instance = Instance.from_coordinates(points, names=names)
    route = Planner(instance).best
    on_map = route.plot(Figure().subplots())
    assert on_map.lines[0].get_xydata().tolist() == points[[*route.tour, 0]].tolist()
    bars = Planner(Instance.from_costs(instance.distances(), names=names)).best.plot(
        Figure().subplots()
    )
    assert sorted(bar.get_width() for bar in bars.patches) == [3, 4, 5]
    for ax in (on_map, bars):
        ax.figure.draw_without_rendering()
