import pytest

from antjam.core import InputError, load_instance


@pytest.fixture
def load(tmp_path):
    """Load text or bytes as a file."""

    def write_and_load(content, name="stops.csv", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_instance(path, **options)

    return write_and_load


@pytest.fixture
def refusal(load, tmp_path):
    """Return the message that refuses a file, without the folder."""

    def message(content, name="stops.csv", **options):
        with pytest.raises(InputError) as caught:
            load(content, name, **options)
        assert str(caught.value).startswith(str(tmp_path / name))
        return str(caught.value).removeprefix(f"{tmp_path}/")

    return message
