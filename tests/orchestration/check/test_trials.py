import re
from pathlib import Path

import pytest

from antjam.orchestration.check import trials_for
from tests.orchestration.check.plugins import ALGORITHM, ENVIRONMENT, written

RETURN, CHANGE = "return self.best\n", "self.costs, self.best_cost = landscape.matrix(), np.inf"
DRAW = "np.random.default_rng([self.seed, period])"


def first_complaint(file):
    findings = trials_for(file).findings()
    return next((f"{verdict} {text}" for verdict, text in findings if verdict != "ok"), None)


@pytest.mark.parametrize("source", [ALGORITHM, ENVIRONMENT], ids=["algorithm", "environment"])
def test_a_sound_plugin_passes_every_trial(tmp_path, source):
    assert first_complaint(written(tmp_path, source)) is None


def test_the_plugins_of_the_manual_pass_every_trial(tmp_path):
    manual = (Path(__file__).parents[3] / "docs" / "plugins.md").read_text("utf-8")
    sources = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert [first_complaint(written(tmp_path, source)) for source in sources] == [None] * 4


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        (RETURN, "return self.best // 2", "FAILED .* invalid tour: it lacks city 15"),
        (RETURN, "pass", "FAILED .* invalid tour: it is None"),
        (".sum()", "[1:].sum()", "FAILED .* false cost"),
        (RETURN, f"trace[:-1] += 1; {RETURN}", "FAILED .* false cost: iteration 0"),
        ("tour, np.roll(tour, -1)", "np.roll(tour, -1), tour", "FAILED asymmetric .* false cost"),
        ("default_rng(seed)", "default_rng()", "FAILED .* the seed does not fix the result"),
        ("np.random.default_rng(seed)", "np.random", "FAILED .* the seed does not fix the result"),
        ("default_rng(seed)", "default_rng(7)", "warning seeds 0 and 1 give the same"),
        (CHANGE, f"{CHANGE}; self.costs += 1", r"FAILED .* costs changed in place.* line 12"),
        (
            CHANGE,
            f"{CHANGE}; self.costs.flags.writeable = True; self.costs += 1",
            "FAILED .* costs changed in place in period 0",
        ),
        (
            CHANGE,
            f"{CHANGE}; njit(lambda a: operator.setitem(a, 0, 1))(self.costs)",
            "FAILED .* costs changed in place",
        ),
        (CHANGE, f"{CHANGE}; 1 / 0", r"FAILED .*mine.py, line 12: ZeroDivisionError"),
        (CHANGE, f"{CHANGE}; assert landscape.symmetric", "warning it cannot take asymmetric"),
        (
            RETURN,
            f"self.random.random(); {RETURN}\n    def population(self): return [self.best]",
            "FAILED .* one iteration at a time",
        ),
    ],
)
def test_a_fault_of_an_algorithm_is_named(tmp_path, old, new, complaint):
    assert re.match(complaint, first_complaint(written(tmp_path, ALGORITHM, old, new)))


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("return self.base", "return -self.base", "FAILED .* the cost from 0 to 1 is -"),
        ("self.base.shape))", "self.base.shape))[0, :, None, None]", "FAILED .* and shape"),
        ("return self.base *", "self.base *= 2; return self.base #", "FAILED .* changed in place"),
        (DRAW, "np.random", "FAILED .* the seed does not fix the result"),
        (DRAW, "self.stream", "FAILED .* which periods were asked for before"),
        (DRAW, "copy.deepcopy(self.stream)", "FAILED .* kept from an earlier seed"),
        ("[self.seed, period]", "period", "warning .* set uses_seed = False"),
        ("self.m *", "", "warning .* set uses_m = False"),
        ("np.random.default_rng(self.seed)", "lambda: 0", "FAILED .* cannot be sent to a worker"),
    ],
)
def test_a_fault_of_an_environment_is_named(tmp_path, old, new, complaint):
    file = written(tmp_path, f"import copy{ENVIRONMENT}", old, new)
    assert re.match(complaint, first_complaint(file))
