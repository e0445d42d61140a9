"""What the `*_internals.py` files rely on. A failure here says what a new version has changed."""

import inspect
import re
import tomllib
import zlib
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

import numba
import numpy as np
import pytest

from antjam.core.compiling import linking_internals, numba_internals
from antjam.core.compiling.jit import inlined
from antjam.orchestration.config import hydra_internals
from antjam.orchestration.execution import ray_internals

ROOT = Path(__file__).parents[1]
PRIVATE = re.compile(
    r"ray\._private|from numba\.core|import numba\.core|hydra\.core\.(?!config_store)"
    r"|omegaconf\.basecontainer|\.__reduce__\(|os\.fork\("
)


def test_no_other_file_uses_a_private_part_or_forks():
    sources = [path for top in ("core", "orchestration") for path in (ROOT / top).rglob("*.py")]
    using = {path.name for path in sources if PRIVATE.search(path.read_text("utf-8"))}
    assert using == {f"{name}_internals.py" for name in ("hydra", "linking", "numba", "ray")}


@pytest.mark.parametrize("library", ["hydra-core", "numba", "omegaconf", "ray"])
def test_the_library_is_capped_at_the_tested_version(library):
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    (need,) = [need for need in needs if need.startswith(library)]
    major, minor = version(library).split(".")[:2]
    assert need.endswith(f",<{major}.{int(minor) + 1}")


def test_ray_has_the_names_that_we_use():
    import ray
    from ray._private import auto_init_hook, node, ray_constants, services
    from ray.core.generated import gcs_service_pb2, ray_client_pb2
    from ray.job_submission import JobSubmissionClient

    assert ray.__version__.startswith(ray_internals.TRIED_VERSION)
    assert set(ray_internals.SKIPPED_SERVICES) <= set(vars(node.Node))
    assert "enable_auto_connect" in auto_init_hook.auto_init_ray.__code__.co_names
    assert callable(getattr(services, ray_internals.PYTHON_COMMAND))
    ports = {port for name, port in vars(ray._raylet).items() if name.endswith("_PORT_NAME")}
    assert set(ray_internals.AGENT_PORTS) <= ports
    assert ray_internals.JOB_HOOK_VARIABLE == ray_constants.WORKER_PROCESS_SETUP_HOOK_ENV_VAR
    assert "data" in inspect.signature(JobSubmissionClient._do_request).parameters
    calls = {
        f"/{service.full_name}/{method.name}"
        for module in (gcs_service_pb2, ray_client_pb2)
        for service in module.DESCRIPTOR.services_by_name.values()
        for method in service.methods
    }
    assert {ray_internals.HEAD_CALL, ray_internals.CLIENT_CALL} <= calls


def test_ray_knows_the_settings_that_we_give():
    import ray

    program = Path(ray.__file__).with_name("_raylet.so").read_bytes()
    settings = {
        *ray_internals.NO_TELEMETRY,
        *ray_internals.EAGER_WORKERS,
        *ray_internals.KEEP_ALIVE,
    }
    assert [name for name in settings if name[4:].encode() not in program] == []


def first(records):
    return records[0].a


def test_numba_compiles_within_our_block_into_our_folder_under_a_stable_name(tmp_path):
    function, events = numba_internals.njit(first, counts_references=False), []

    @contextmanager
    def noting(what):
        events.append(what)
        yield

    numba_internals.wrap_compile(function, lambda _: noting("signature"))
    numba_internals.cache_in(function, tmp_path, is_ours=True)
    records = np.ones(1, [("a", float)])
    with numba_internals.around_compiling(lambda: noting("compiler")):
        assert function(records) == function(records) == 1
    assert events == ["compiler", "signature"]
    assert list(tmp_path.rglob("*.nbc"))
    name = function.overloads[function.signatures[0]].fndesc.mangled_name
    assert str(zlib.crc32(numba.typeof(records).dtype.name.encode())) in name


def test_numba_can_leave_out_reference_counts():
    with pytest.raises(Exception, match="NRT"):
        numba_internals.njit(lambda: np.zeros(1).sum(), counts_references=False)()


def test_numba_calls_the_step_that_we_replace_to_make_no_machine_code(monkeypatch):
    libraries, kind = [], linking_internals._Merged
    replaced = kind._optimize_final_module
    monkeypatch.setattr(
        kind, "_optimize_final_module", lambda own: (libraries.append(own), replaced(own))
    )
    twice = inlined(lambda x: 2 * x)
    assert numba.njit(lambda x: twice(x) + 1)(3) == 7
    assert "define available_externally" in libraries[0].get_llvm_str()


def test_numba_lets_our_kernels_call_one_another_and_gives_others_a_copy():
    inner = numba.njit(pipeline_class=linking_internals.Called)(lambda x: 2 * x)
    between = inlined(lambda x: inner(x) + 1)
    ours = numba.njit(pipeline_class=linking_internals.Called)(lambda x: between(x))
    theirs = numba.njit(lambda x: ours(x) + between(x))
    assert (ours(3), theirs(3)) == (7, 14)
    (called, calling, copying) = (k.overloads[k.signatures[0]] for k in (inner, ours, theirs))
    assert list(calling.library.needs) == [called.library]
    assert calling.library.get_function(called.fndesc.mangled_name).is_declaration
    declared = [f.name for f in copying.library._final_module.functions if f.is_declaration]
    assert not [name for name in declared if "lambda" in name]


def test_hydra_runs_inside_another_hydra_and_leaves_it_as_it_was(tmp_path):
    from hydra import compose, initialize_config_dir

    for name in ("theirs", "ours"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "probe.yaml").write_text(f"owner: {name}")
    with initialize_config_dir(str(tmp_path / "theirs"), version_base="1.3"):
        with hydra_internals.own_hydra(tmp_path / "ours", ["probe"]):
            ours = compose("probe", ["+text=" + hydra_internals.quoted('a, "b"')])
        assert ours == {"owner": "ours", "text": 'a, "b"'}
        assert compose("probe").owner == "theirs"
