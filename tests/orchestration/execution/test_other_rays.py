"""The local Ray under versions other than the tried one, for which a stand-in plays."""

import socket
import sys
from types import SimpleNamespace

import pytest

from antjam.orchestration.execution import local_ray
from antjam.orchestration.execution.retries import RayGoneError


@pytest.fixture
def later_ray(monkeypatch):
    """A Ray that has none of the private names."""
    ray = SimpleNamespace(__version__="2.99.0", starts=[], address="127.0.0.1")
    ray.init = lambda **options: ray.starts.append(options)
    ray.util = SimpleNamespace(get_node_ip_address=lambda: ray.address)
    monkeypatch.setitem(sys.modules, "ray", ray)
    monkeypatch.setitem(sys.modules, "ray._private.node", None)
    return ray


def test_it_starts_without_the_private_names(later_ray, monkeypatch):
    monkeypatch.setattr(local_ray, "_listeners", lambda: ["127.0.0.1", "::ffff:127.0.0.1", "::1"])
    local_ray.start({"num_cpus": 1})
    assert [options["address"] for options in later_ray.starts] == ["local"]


def test_one_that_would_take_an_outside_address_never_starts(later_ray):
    later_ray.address = "192.0.2.7"
    with pytest.raises(RayGoneError) as refusal:
        local_ray.start({"num_cpus": 1})
    assert later_ray.starts == []
    assert "2.99.0 would be open to other machines, on 192.0.2.7; run `pip" in refusal.value.reason
    assert not refusal.value.passing


def test_one_that_listens_on_all_addresses_is_given_up(later_ray, monkeypatch):
    monkeypatch.setattr(local_ray, "_listeners", lambda: ["127.0.0.1", "::"])
    with pytest.raises(RayGoneError, match="open to other machines, on ::;"):
        local_ray.start({"num_cpus": 1})


def test_a_listener_is_seen():
    before = list(local_ray._listeners())
    with socket.create_server(("127.0.0.1", 0)):
        assert list(local_ray._listeners()).count("127.0.0.1") == before.count("127.0.0.1") + 1
