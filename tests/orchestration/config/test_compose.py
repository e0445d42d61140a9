from pathlib import Path

import pytest

from antjam.core import InputError
from antjam.orchestration.config import load_config
from antjam.orchestration.config.files import presets
from antjam.orchestration.grid.expand import expand

pytestmark = pytest.mark.usefixtures("in_tmp_path")


def test_the_default_is_the_papers_grid():
    config = load_config([])
    assert config.instances == ("eil76", "kroA200", "att532")
    assert (config.f, config.m) == ((20, 100), (0.1, 0.25, 0.5, 0.75))
    assert config.algorithms == ("saco", "paco", "miaco")
    assert (config.seeds, config.iterations) == (30, (1000,))
    assert (config.executor.kind, config.output) == ("local", "results/paper")
    assert len(expand(config)[0]) == 2160


@pytest.mark.parametrize("preset", presets())
def test_every_preset_makes_a_grid_and_takes_other_algorithms(preset):
    chosen = [f"experiment={preset}", *["instances=eil51"] * preset.startswith("vehicles-")]
    (grid,) = expand(load_config(chosen))
    assert grid.config.output == f"results/{preset}"
    assert {setup.algorithm.name for setup in grid.setups} == set(grid.config.algorithms)
    for algorithm in ("saco", "miaco"):
        overrides = [*chosen, f"algorithms={algorithm}", "environments=node_changes"]
        (grid,) = expand(load_config(overrides))
        assert {setup.algorithm.name for setup in grid.setups} == {algorithm}


def test_an_axis_takes_a_scalar_or_a_list():
    assert load_config(["f=20", "m=1"]) == load_config(["f=[20]", "m=[1.0]"])


def test_typed_iterations_win_over_a_files_periods():
    Path("mine.yaml").write_text("periods: 7\nf: 3")
    for overrides, iterations in ([], 21), (["iterations=5"], 5):
        (grid,) = expand(load_config(["experiment=mine.yaml", *overrides]))
        assert {setup.iterations for setup in grid.setups} == {iterations}


@pytest.mark.parametrize("name", ["mine.yaml", "quick.yaml", "my études, 2.yml"])
def test_a_users_experiment_is_read_whatever_its_name(name):
    Path(name).write_text("seeds: 2\nf: 7\nexecutor: inline\nparams: {miaco: {immigrants: 1}}")
    config = load_config([f"experiment={name}", "f=9"])
    assert (config.seeds, config.f, config.iterations) == (2, (9,), (1000,))
    assert (config.executor.kind, config.params) == ("inline", {"miaco": {"immigrants": 1}})
    assert config.output == f"results/{Path(name).stem}"


def test_a_users_experiment_can_extend_a_preset():
    Path("mine.yaml").write_text("defaults: [quick, _self_]\nseeds: 2")
    config = load_config(["experiment=mine.yaml"])
    assert (config.instances, config.seeds) == (("eil76",), 2)


def test_a_users_experiment_can_extend_a_neighbour_and_use_dotted_keys():
    Path("base.yaml").write_text(
        "f: 7\nseeds: 9\nexecutor: inline\nexecutor.cpus: 1\nparams.saco.rho: 0.5"
    )
    Path("mine.yaml").write_text("defaults: [base]\nseeds: 2\ncities.fraction: 0.5")
    config = load_config(["experiment=mine.yaml"])
    assert (config.f, config.seeds, config.cities.fraction) == ((7,), 2, (0.5,))
    assert (config.executor.kind, config.params) == ("inline", {"saco": {"rho": 0.5}})
    assert load_config(["experiment=mine.yaml", "executor=local"]).executor.kind == "local"
    Path("base.yaml").write_text("defaults: [mine]")
    with pytest.raises(InputError, match="extends itself"):
        load_config(["experiment=mine.yaml"])


def test_a_config_dir_adds_experiments_by_name():
    Path("conf/experiment").mkdir(parents=True)
    Path("conf/experiment/base.yaml").write_text("# @package _global_\nf: 7")
    Path("conf/experiment/mine.yaml").write_text("defaults: [base, _self_]\nseeds: 2")
    config = load_config(["experiment=mine"], "conf")
    assert (config.f, config.seeds) == ((7,), 2)


def test_a_files_parameters_may_be_overridden_away_but_not_mistyped():
    Path("mine.yaml").write_text("params: {miaco: {immigrants: 1}}")
    assert load_config(["experiment=mine.yaml", "algorithms=saco"]).params == {}
    Path("mine.yaml").write_text("params: {micao: {immigrants: 1}}")
    with pytest.raises(InputError, match='did you mean "miaco"'):
        expand(load_config(["experiment=mine.yaml"]))


@pytest.mark.parametrize("path", ["a b.csv", "é.csv", "a,b.csv", "x (1), y=2.csv", "it's.csv"])
def test_awkward_paths_need_no_quotes_of_their_own(path):
    Path(path).touch()
    assert load_config([f"instances={path}"]).instances == (path,)
    assert load_config([f"instances=[eil76,{path}]"]).instances == ("eil76", path)
    assert load_config([f'instances=["{path}",eil76]']).instances == (path, "eil76")


def test_a_uri_keeps_its_options_and_hides_its_secret():
    uri = "s3://name:hush/hush@bucket/a?scheme=http&endpoint_override=127.0.0.1:1"
    config = load_config([f"output={uri}"])
    assert config.output == uri
    assert config.as_dict()["output"] == uri.replace("name:hush/hush", "***")


@pytest.mark.parametrize("text", ["", "# to be written\n", "---\n", "{}", "\ufeff"])
def test_an_empty_experiment_is_refused(text):
    Path("mine.yaml").write_text(text, "utf-8")
    with pytest.raises(InputError, match=r"mine\.yaml sets nothing"):
        load_config(["experiment=mine.yaml"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_yaml_is_read_as_windows_saves_it(encoding):
    Path("conf/params").mkdir(parents=True)
    Path("conf/params/own.yaml").write_text("# für Köln\r\nsaco: {rho: 0.5}", encoding)
    Path("mine.yaml").write_text("params: own\r\noutput: Köln–Bonn €\r\n", encoding)
    config = load_config(["experiment=mine.yaml"], "conf")
    assert (config.output, config.params) == ("Köln–Bonn €", {"saco": {"rho": 0.5}})
