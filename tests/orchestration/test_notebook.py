"""Dicts, classes without a file, and an experiment that shows itself."""

import io
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from antjam.core import InputError, Measure, solve
from antjam.core.algorithms import SACO
from antjam.core.environments import Environment
from antjam.orchestration import load_experiment, load_runs, run_experiment
from tests.core.test_solve import TRAFFIC
from tests.orchestration.user import TINY, files

pytestmark = pytest.mark.usefixtures("in_tmp_path")

BASE = {
    **{"instances": "eil76", "cities.fraction": 0.2, "f": np.int64(5), "m": (0.25,)},
    **{"iterations": 10, "seeds": range(3), "executor": "inline", "output": "out"},
    "report": {"figures": False},
}
CELL = """
import functools
from antjam.core import parameter
from antjam.core.algorithms import SACO
from antjam.core.colony import evaporate, kernel

RATES = {"fast": 0.9, "kinds": {"a", "b", "c"}}

@functools.cache
def rate():
    return RATES["fast"]

@kernel
def forget(trails):
    evaporate(trails, 0.5)

class Base(SACO):
    restart = False

    @functools.cached_property
    def title(self):
        return "rho"

    def observe(self):
        return {self.title: self.rho}

class Mine(Base):
    share: float = parameter(1.0, at_most=1)

    def change(self, landscape):
        super().change(landscape)
        self.rho = rate() * self.share
        if KERNEL:
            forget(self.trails)
"""


class ByName:
    def __reduce__(self):
        return "KERNEL"


def cell(text=CELL, **known):
    exec(text, space := {"__name__": "__main__", "KERNEL": False} | known)
    return space


def run(**given):
    return run_experiment(BASE | given, progress=False)


def test_a_dict_means_what_the_texts_do():
    run(algorithms=[SACO])
    run_experiment([*TINY, "output=texts"], progress=False)
    assert load_runs("out").key.tolist() == load_runs("texts").key.tolist()


@pytest.mark.slow
def test_a_class_keeps_its_runs_until_it_or_anything_that_it_uses_changes():
    def rates(space, **given):
        setup = run(algorithms=[space["Mine"]], record=["rho"], **given).summary.setup[0]
        runs = load_runs("out")
        return len(runs), runs[runs.setup == setup]["series.rho"].iloc[0][-1]

    space = cell()
    assert rates(space) == (3, 0.9)
    solve(TRAFFIC, space["Mine"](), f=1, periods=2)
    assert rates(space) == rates(cell("\n\n" + CELL)) == (3, 0.9)
    space["RATES"]["fast"] = 0.7
    assert rates(space) == (6, 0.7)
    exec("def rate(): return 0.6", space)
    assert rates(space) == (9, 0.6)
    assert rates(space, params={"mine": {"share": 0.5}}) == (12, 0.3)
    assert space["Mine"].change.__globals__ is space
    assert len(load_experiment("out", {"report.latest": True}).summary) == 2


def test_environments_and_measures_may_be_classes_too():
    class Rising(Environment):
        def costs(self, period):
            return self.instance.distances() * (1 + period)

    class Last(Measure):
        def of(self, run):
            return run.trace[-1] / factor

    factor = 2
    summary = run(environments=[Rising], algorithms="saco", statistics={"measure": Last}).summary
    assert summary["last"][0] == pytest.approx(
        load_runs("out").trace.map(lambda t: t[-1]).mean() / 2
    )


@pytest.mark.slow
def test_a_class_with_a_kernel_runs_on_ray_and_has_its_keys_in_another_process():
    grid = {name: value for name, value in BASE.items() if name != "f"} | {"executor": "local"}
    call = (
        f"import antjam.orchestration as o; o.run_experiment({grid} | dict(f=5, algorithms=Mine))"
    )
    subprocess.run([sys.executable, "-c", f"KERNEL = True\n{CELL}\n{call}"], check=True)
    on_ray = load_runs("out")
    run(algorithms=cell(KERNEL=True)["Mine"], output="inline")
    assert on_ray.key.tolist() == load_runs("inline").key.tolist()
    np.testing.assert_equal([*on_ray.trace], [*load_runs("inline").trace])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"algorithms": [SACO()]}, 'give its class, SACO, without brackets.*"params.saco"'),
        ({"algorithms": cell(KERNEL=(n for n in "ab"))["Mine"]}, "Mine cannot be sent.*generator"),
        ({"algorithms": cell(CELL + "            import helpers")["Mine"]}, "imports helpers"),
        ({"algorithms": cell(KERNEL=ByName())["Mine"]}, "would go by its name alone"),
        ({"sedes": 3}, 'did you mean "seeds"'),
    ],
)
def test_what_cannot_be_run_is_named(given, message):
    with pytest.raises(InputError, match=message):
        run(**given)


def test_an_experiment_shows_itself_and_gives_its_figures_fresh_or_opened():
    fresh = run(algorithms=["saco", "paco"], **{"statistics.measure": "relative_error"})
    before = files("out")
    opened = pickle.loads(pickle.dumps(load_experiment("out")))
    assert repr(fresh) == repr(opened)
    assert f"{fresh.summary.relative_error[0]:.3f}"[:-1] in fresh._repr_html_()
    assert files("out") == before

    errors, runs = opened.figure("errors"), load_runs("out").query("algorithm == 'saco'")
    first = errors.axes[0].lines[0].get_ydata()[0]
    optimum = pd.read_csv("out/optima.csv").best_known[0]
    assert first == pytest.approx(100 * (np.mean([*runs.trace], axis=0)[0] / optimum - 1))
    errors.axes[0].set_ylabel(r"$\epsilon$")
    assert opened.figure("errors").axes[0].yaxis.label.get_parse_math()
    errors.savefig(pdf := io.BytesIO(), format="pdf")
    assert b"/Type3" not in pdf.getvalue()
    assert errors._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="choose from traces-"):
        opened.figure("nothing")
