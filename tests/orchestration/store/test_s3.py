import os
import subprocess
import sys
from pathlib import Path

import pytest
from pyarrow import fs

from antjam.orchestration.cli import main
from antjam.orchestration.store import Store
from antjam.orchestration.store.file_system import open_file_system
from tests.orchestration.user import (
    add_puppet,
    assert_undisturbed,
    run,
    started,
    started_seeds,
    wait_until,
)

pytestmark = pytest.mark.usefixtures("in_tmp_path")

# With these and an endpoint, the AWS library asks no other host for a region or credentials.
ENVIRONMENT = {
    "AWS_EC2_METADATA_DISABLED": "true",
    "AWS_DEFAULT_REGION": "us-east-1",
    "AWS_ACCESS_KEY_ID": "dummy",
    "AWS_SECRET_ACCESS_KEY": "dummy",
    "AWS_CONFIG_FILE": os.devnull,
    "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
}


class Server:
    def __init__(self, process):
        self._process = process
        self._port = int(process.stdout.readline())
        self.url = f"http://127.0.0.1:{self._port}"

    def uri(self, place):
        return f"s3://{place}?scheme=http&region=us-east-1&endpoint_override=127.0.0.1:{self._port}"

    def files(self, place):
        system, root = fs.FileSystem.from_uri(self.uri(place))
        found = system.get_file_info(fs.FileSelector(root, recursive=True))
        paths = [info.path for info in found if info.is_file]
        return {p.removeprefix(f"{root}/"): system.open_input_file(p).read() for p in paths}

    def toggle(self):
        print(file=self._process.stdin, flush=True)
        assert self._process.stdout.readline() == "done\n"


def options_of(system):
    return system.__reduce__()[1][0]


@pytest.fixture(scope="module")
def s3():
    command = [sys.executable, Path(__file__).with_name("s3_server.py")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with pytest.MonkeyPatch.context() as patch:
        for name, value in ENVIRONMENT.items():
            patch.setenv(name, value)
        for name in ("AWS_ENDPOINT_URL", "AWS_ENDPOINT_URL_S3", "AWS_PROFILE"):
            patch.delenv(name, raising=False)
        with subprocess.Popen(command, text=True, **pipes) as process:
            yield Server(process)


@pytest.mark.slow
def test_a_bucket_is_run_resumed_and_reported_without_its_secret_showing(s3, capsys):
    output = s3.uri("name:hush@bucket/a/b")
    grid = [add_puppet(), f"output={output}"]
    assert run(*grid, "seeds=2") == run(*grid, "seeds=4") == 0
    assert started_seeds() == [0, 1, 2, 3]
    assert main(["report", output]) == 0
    stored = s3.files("bucket/a/b")
    assert {"summary.csv", "tests.csv", "report.html"} < set(stored)
    assert "hush" not in str(capsys.readouterr()) + str(stored)
    assert {path.name for path in Path().iterdir()} == {"puppet.py", "strings.py", "starts"}
    assert_undisturbed(*grid, "seeds=4", output=output)


def test_a_damaged_part_in_a_bucket_is_set_aside(s3):
    output = s3.uri("bucket/damaged")
    Store(output).write("runs/cut.parquet", b"PAR1")
    assert run(f"output={output}") == 0
    aside = [path for path, data in s3.files("bucket/damaged").items() if data == b"PAR1"]
    assert [path.split(".")[0] for path in aside] == ["damaged/cut"]


def test_a_missing_bucket_is_bad_input(s3, capsys):
    assert run(f"output={s3.uri('typo/a')}") == 2
    assert "the bucket exists" in capsys.readouterr().err


@pytest.mark.slow
def test_a_run_waits_for_a_server_that_is_away(s3):
    output = s3.uri("bucket/away")
    grid = [add_puppet(), "seeds=4", f"output={output}"]
    Path("hold-0").touch()
    with started(*grid) as driver:
        wait_until(started_seeds)
        s3.toggle()
        Path("hold-0").unlink()
        assert any("Trying again" in line for line in driver.stderr)
        s3.toggle()
        assert driver.wait() == 0
    assert started_seeds() == [1, 2, 3]
    assert_undisturbed(*grid, output=output)


def test_two_drivers_that_meet_one_damaged_part_both_go_on(s3):
    output = s3.uri("bucket/twice")
    first, second = (Store(output, warn=lambda _: None) for _ in range(2))
    first.write("runs/cut.parquet", b"PAR1")
    assert first.keys() == second.keys() == set()
    first.set_aside()
    second.set_aside()
    aside = [path for path, data in s3.files("bucket/twice").items() if data == b"PAR1"]
    assert [path.split(".")[0] for path in aside] == ["damaged/cut"]


@pytest.mark.parametrize(
    "option",
    [
        "tls_ca_file_path=/ca.pem",
        "tls_ca_dir_path=/certificates",
        "tls_verify_certificates=false",
        "allow_bucket_creation=true",
        "allow_bucket_deletion=true",
    ],
)
def test_every_option_of_a_uri_holds(s3, option):
    uri = f"{s3.uri('name:h%2Fush@bucket/a')}&allow_delayed_open=true&{option}"
    (ours, _), (theirs, _) = open_file_system(uri), fs.FileSystem.from_uri(uri)
    given, meant = options_of(ours), options_of(theirs)
    assert {name for name in meant if given[name] != meant[name]} <= {
        "connect_timeout",
        "request_timeout",
    }
    name, _, value = option.partition("=")
    assert str(given[name]).lower() == value if name in given else ours.equals(theirs)


@pytest.mark.parametrize(
    ("variables", "option"),
    [
        ({"AWS_ENDPOINT_URL": "{}"}, ""),
        ({"AWS_ENDPOINT_URL_S3": "{}"}, ""),
        ({"AWS_ENDPOINT_URL": "http://127.0.0.1:1", "AWS_ENDPOINT_URL_S3": "{}"}, ""),
        ({"AWS_ENDPOINT_URL_S3": "http://127.0.0.1:1"}, "&endpoint_override={}"),
    ],
)
def test_the_environment_may_name_the_server(s3, monkeypatch, variables, option):
    for name, value in variables.items():
        monkeypatch.setenv(name, value.format(s3.url))
    # With a region, opening asks no server. So a lost endpoint fails before anything is sent.
    system, root = open_file_system(f"s3://bucket/named?region=eu-west-1{option.format(s3.url)}")
    options = options_of(system)
    assert (options["endpoint_override"], options["request_timeout"]) == (s3.url, 10)
    text = repr(variables).encode()
    with system.open_output_stream(f"{root}/file") as file:
        file.write(text)
    assert s3.files("bucket/named") == {"file": text}
