"""A typed override that reaches no run is warned of, and no other is."""

import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

import antjam.core.instances
from antjam.orchestration import load_runs, run_experiment
from antjam.orchestration.cli import main
from antjam.orchestration.config import load_config
from antjam.orchestration.config.files import presets
from antjam.orchestration.grid.expand import expand
from tests.orchestration.user import TINY

VARIANT = "'variants={v: {algorithm: saco, rho: 0.8}}'"
HIDDEN = 'params.saco.rho=0.05 reaches no run: hidden by the variant "v" (variants.v.rho)'
REPLAY = "environments=replay params.replay.files=hours.npy"
SPACE = "tune algorithms=saco 'params.saco.rho=interval(0.1,0.9)'"


@pytest.fixture(autouse=True)
def files(in_tmp_path):
    np.save("hours.npy", np.ones((2, 5, 5)))
    shutil.copy(Path(antjam.core.instances.__file__).with_name("data") / "eil51.tsp", "own.tsp")
    for name in ("stops.csv", "stops.tsp"):
        Path(name).write_text("x,y\n0,0\n0,1\n1,1\n1,0\n")
    Path("file.py").write_text("from antjam.core.algorithms import SACO\nclass Mine(SACO): pass")


@pytest.fixture
def warned(capsys):
    """Give a function from a command line to the warnings of its dry run."""

    def dry_run(line):
        words = shlex.split(line)
        at = words[0] == "tune"
        assert main([*words[:at], "--dry-run", "experiment=quick", *words[at:]]) == 0
        return [line for line in capsys.readouterr().err.splitlines() if " no run: " in line]

    return dry_run


def test_a_hidden_value_is_warned_of_and_the_variant_runs_as_before(capsys):
    grid = [*TINY, *shlex.split(VARIANT), "algorithms=v", "params.saco.rho=0.05"]
    assert main(grid) == 0
    assert capsys.readouterr().err.count(HIDDEN) == 1
    run_experiment(grid, progress=False)
    assert capsys.readouterr().err == f"{HIDDEN}\n"
    assert list(load_runs("out").algorithm) == ["saco(rho=0.8)"] * 3


@pytest.mark.parametrize(
    ("line", "typed", "cause"),
    [
        (f"{VARIANT} algorithms=v params.saco.rho=0.05", "params.saco.rho=0.05", 'variant "v"'),
        (f"{VARIANT} algorithms=v 'params={{saco: {{rho: 1}}}}'", "params.saco.rho=1", '"v"'),
        (f"{VARIANT} algorithms=v params=weights2019", "params=weights2019", 'variant "v"'),
        (f"{VARIANT} algorithms=v params.v.rho=0.1", "variants.v.rho=0.8", "by params.v.rho"),
        (f"{VARIANT} algorithms=v params.v.algorithm=paco", "params.v.algorithm=paco", "such a"),
        (VARIANT, "variants.v.algorithm=saco, variants.v.rho=0.8", "lacks that variant"),
        ("algorithms=file.py params.file.q0=0 params.mine.q0=1", "params.mine.q0=1", "file.q0"),
        ("algorithms=paco params=weights2019", "params=weights2019", "such a parameter"),
        ("params=table1 params=paper", "params=table1", "replaced by params=paper"),
        ("experiment=paper", "experiment=quick", "replaced by experiment=paper"),
        ("seeds=2 +seeds=3", "seeds=2", "replaced by seeds=3"),
        ("params.saco.rho=0.1 ~params.saco", "params.saco.rho=0.1", "replaced by ~params.saco"),
        ("executor.kind=local executor=inline", "executor=inline", "by executor.kind=local"),
        ("iterations=50 periods=3", "iterations=50", "hidden by periods"),
        ("periods=3 duration=40", "periods=3", "hidden by duration"),
        ("iterations=1000 f_unit=evaluations", "iterations=1000", "set periods"),
        ("f=7 f_by_unit.iterations=9", "f=7", "hidden by f_by_unit.iterations"),
        ("f_by_unit.evaluations=9", "f_by_unit.evaluations=9", "lacks that unit"),
        (f"{REPLAY} m=0.3", "m=0.3", "magnitude"),
        (f"{REPLAY} environment_seed=4", "environment_seed=4", "draws"),
        (f"{REPLAY} instances=eil76 cities.fraction=0.5", "instances=eil76, cities.fr", "its own"),
        (f"{REPLAY} cities.layout=edges params.replay.layout=matrix", "cities.layout", "hidden"),
        ("'instances=[eil76,own.tsp]' cities.layout=matrix", "cities.layout=matrix", "table"),
        ("'cities.columns={x: a, y: b}'", "cities.columns.x=a, cities.columns.y=b", "table"),
        ("executor=inline executor.cpus=2", "executor.cpus=2", "one run at a time"),
        ("optimum.seconds=3", "optimum.seconds=3", "needs no optimum"),
        ("tune.runs=50", "tune.runs=50", "antjam tune"),
        (f"-m {VARIANT} algorithms=v params.saco.rho=0.1,0.2", "params.saco.rho=0.1, par", '"v"'),
        (f"{SPACE} params.saco.rho=0.5,0.6", "params.saco.rho=interval(0.1,0.9)", "replaced"),
        (f"{SPACE} environment_seed=3", "environment_seed=3", "anew for each run"),
        (f"{SPACE} statistics.test=welch", "statistics.test=welch", "paired_t"),
        (f"{SPACE} 'seeds=[4,5]'", "seeds=[4,5]", "only their number"),
        (
            "tune algorithms=v variants.v.algorithm=saco 'params.saco.rho=interval(0.1,0.9)' "
            "'params.v.rho=interval(0.2,0.3)'",
            "params.saco.rho=interval(0.1,0.9)",
            "hidden by params.v.rho",
        ),
        (
            "tune algorithms=v variants.v.algorithm=saco 'params.saco.rho=[0.1,0.9]' "
            "'variants.v.rho=interval(0.2,0.3)'",
            "params.saco.rho=[0.1,0.9]",
            'variant "v"',
        ),
    ],
)
def test_an_override_that_reaches_no_run_is_named_with_the_cause(warned, line, typed, cause):
    (warning,) = warned(line)
    assert warning.startswith(typed)
    assert cause in warning.partition(" no run: ")[2]


@pytest.mark.parametrize(
    "line",
    [
        f"{VARIANT} 'algorithms=[v,saco]' params.saco.rho=0.05",
        f"{VARIANT} algorithms=v params.saco.ants=5",
        f"-m {VARIANT} algorithms=v,saco params.saco.rho=0.05",
        "-m executor=inline,local executor.cpus=2",
        "algorithms=saco params=table1",
        "seeds=2 seeds=2 'f=[1,2]' f.0=3 executor=inline executor.kind=inline",
        "params.saco.rho=0.1 'params={saco: {ants: 5}}'",
        "iterations=50 'periods=[null,3]' duration=null f_by_unit=null",
        "iterations=50 'f_unit=[iterations,evaluations]' f=7 f_by_unit.evaluations=9",
        "'environments=[replay,dbgp]' params.replay.files=hours.npy m=0.3 cities.fraction=0.5",
        f"{REPLAY} cities.layout=matrix",
        f"{REPLAY} m=0.3 'params.saco.rho=${{m}}'",
        "'instances=[eil76,stops.csv]' 'cities.columns={x: y, y: x}'",
        "instances=stops.tsp cities.layout=coordinates",
        f"{SPACE} optimum.seconds=3 statistics.measure=offline_error",
        f"{SPACE} tune.runs=50 seeds=3 environment_seed=per_run statistics.test=wilcoxon",
        f"{SPACE} params.saco.ants=5 params.cyclic_traffic.upper=3 'params.saco.q0=[0,1]'",
        f"tune {VARIANT} algorithms=v 'params.saco.rho=interval(0.1,0.9)'",
    ],
)
def test_an_override_that_reaches_some_run_is_not(warned, line):
    assert warned(line) == []


@pytest.mark.parametrize("preset", presets())
def test_a_presets_own_values_are_not(preset):
    own = ["algorithms=paco", "f_unit=evaluations", "executor=inline", "instances=eil51"]
    (grid,) = expand(load_config([f"experiment={preset}", *own]))
    assert [*grid.unused, *grid.notes] == []


def test_the_iterations_of_a_users_file_are_warned_of_in_other_units():
    Path("mine.yaml").write_text("instances: eil51\niterations: 500\nf_unit: evaluations")
    (grid,) = expand(load_config(["experiment=mine.yaml"]))
    assert grid.notes == ["A run lasts 25 periods; set periods, not iterations"]


def test_a_check_warns_of_what_it_does_not_read(capsys):
    assert main(["check", "stops.csv", "seeds=3", "cities.metric=exact"]) == 0
    assert capsys.readouterr().err == "seeds=3 reaches no run: a check only reads the file\n"


def test_a_replaced_output_keeps_its_secret(warned):
    (warning,) = warned("output=s3://name:hush@bucket/a output=out")
    assert warning.startswith("output=s3://***@bucket/a reaches no run")


@pytest.mark.slow
def test_a_key_is_warned_of_exactly_if_its_value_changes_no_run():
    pairs = {
        **{"m": (0.2, 0.3), "environment_seed": (1, 2), "f": (3, 4), "iterations": (8, 9)},
        **{"periods": (5, 6), "duration": (70, 90), "f_by_unit.evaluations": (11, 12)},
        **{"cities.fraction": (0.3, 0.4), "params.saco.rho": (0.3, 0.4), "variants.v.q0": (0, 1)},
        **{"variants.v.rho": (0.5, 0.6), "variants.v.ants": (3, 4)},
    }
    axes = {
        "algorithms": ["saco", "v", "[saco,v]"],
        "f_unit": ["iterations", "evaluations", "[iterations,evaluations]"],
        "environments": ["[replay]", "[replay,dbgp]"],
    }
    base = ["experiment=quick", "params.replay.files=hours.npy", "variants.v.algorithm=saco"]
    random, outcomes = np.random.default_rng(0), set()

    def grid_of(values):
        return expand(load_config([*base, *(f"{k}={v}" for k, v in values.items())]))[0]

    for _ in range(12):
        values = {key: random.choice(own) for key, own in axes.items()}
        values |= {key: pair[0] for key, pair in pairs.items() if random.random() < 0.6}
        grid = grid_of(values)
        named = {text for w in grid.unused for text in w.partition(" reach")[0].split(", ")}
        for key in values.keys() & pairs.keys():
            other = grid_of(values | {key: pairs[key][1]})
            is_idle = [s.id for s in grid.setups] == [s.id for s in other.setups]
            assert (f"{key}={values[key]}" in named) == is_idle, (key, values)
            outcomes.add(is_idle)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("words", "is_warned"),
    [
        ("iterations=100", True),
        ("iterations=101", False),
        ("iterations=40 m=0", False),
        ("periods=1", False),
    ],
)
def test_a_run_that_never_meets_a_change_is_warned_of(words, is_warned):
    (grid,) = expand(load_config(["instances=eil51", *words.split()]))
    note = "With f=100, a run of 100 iterations meets no change"
    assert grid.notes == [note] * is_warned
