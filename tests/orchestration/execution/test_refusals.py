"""Wrong settings and addresses get one clear message."""

import json
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from antjam.orchestration.cli import main
from antjam.orchestration.execution.ray_internals import jobs_client
from antjam.orchestration.jobs import jobs_api
from tests.orchestration.execution.runs import private_ray


@pytest.fixture
def dead_port(stage, monkeypatch):
    """A port of ours on which nothing listens."""
    for name, value in private_ray(stage.folder).items():
        monkeypatch.setenv(name, value)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{reserved.getsockname()[1]}"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("executor.cpus=0", "executor.cpus=0 must be a whole number from 1"),
        ("executor.cpus=5000", "over the limit of 1024"),
        ("executor.time_limit=0", "executor.time_limit=0"),
        ("executor.address={port}", "add executor=cluster"),
        ("executor=cluster executor.address=127.0.0.1", "must be auto, host:port or ray://"),
        ("executor=cluster executor.address=http://{port}", "use `antjam submit"),
        ("submit output=/data", "no address is given; write address=http://host:8265"),
        ("submit address=ray://{port} output=/data", "is no URL of a Jobs API"),
        ("submit address=http://{port}", "output=results/paper is a relative path"),
        ("submit address=http://{port} output=~/runs", "is a relative path"),
        ("submit address=http://{port} output=file://runs", "is a relative path"),
        ("submit address=http://{port} output=/data detach=maybe", "must be true or false"),
        ("submit address=http://{port} output=/data --detach", "detach=true"),
        ("submit address=http://{port} output=/data instances=lost.csv", "lost.csv"),
    ],
)
def test_a_bad_setting_is_refused_with_nothing_written(stage, dead_port, capsys, words, message):
    assert main(words.format(port=dead_port).split()) == 2
    assert message in capsys.readouterr().err
    assert not (stage.folder / "results").exists()


@pytest.mark.slow
def test_an_address_where_no_ray_answers_is_named(stage, dead_port, capsys):
    assert main([*stage.grid, "executor=cluster", f"executor.address=ray://{dead_port}"]) == 2
    assert f"at ray://{dead_port}: no Ray answers there" in capsys.readouterr().err


def test_a_jobs_api_that_does_not_answer_is_named(stage, dead_port, capsys, monkeypatch):
    monkeypatch.setattr(jobs_api, "PATIENCE_SECONDS", 0.3)
    assert main(["submit", f"address=http://me:secret@{dead_port}", *stage.grid]) == 2
    assert f"at http://***@{dead_port}: nothing answers there" in capsys.readouterr().err


def test_a_jobs_api_that_is_briefly_away_is_asked_again(dead_port, monkeypatch):
    statuses = [503, 502, 200, 200]

    class Gateway(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(statuses.pop(0))
            self.end_headers()
            self.wfile.write(json.dumps({"ray_version": "2.61.0"}).encode())

    monkeypatch.setattr(jobs_api, "PATIENCE_SECONDS", 60)
    monkeypatch.setenv("RAY_ADDRESS", f"http://{dead_port}")  # which must not win
    with HTTPServer(("127.0.0.1", 0), Gateway) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            jobs_api.JobsApi(f"http://127.0.0.1:{server.server_port}")
        finally:
            server.shutdown()
    assert not statuses


@pytest.mark.slow
def test_an_upload_may_take_longer_than_the_cluster_may_be_silent(dead_port, tmp_path):
    silence, received = 2.0, []

    class SlowLine(BaseHTTPRequestHandler):
        def do_GET(self):
            is_version = "version" in self.path
            self.send_response(200 if is_version else 404)
            self.end_headers()
            self.wfile.write(json.dumps({"ray_version": "2.61.0"}).encode())

        def do_PUT(self):
            for _ in range(int(self.headers["Content-Length"]) >> 20):
                received.append(len(self.rfile.read(1 << 20)))
                time.sleep(silence / 32)
            self.send_response(200)
            self.end_headers()

    (archive := tmp_path / "job.zip").write_bytes(bytes(64 << 20))
    with HTTPServer(("127.0.0.1", 0), SlowLine) as server:
        server.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 16)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            client = jobs_client(f"http://127.0.0.1:{server.server_port}", lambda: silence)
            client._upload_working_dir_if_needed({"working_dir": str(archive)})
        finally:
            server.shutdown()
    assert sum(received) == 64 << 20
