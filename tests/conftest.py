import os

import pytest
from hypothesis import settings

import reporter
from reporter.demo import RECORD
from tests.servers import MailServer, WeatherServer
from tests.station import Station

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def ohare():
    return reporter.analyse(reporter.read(RECORD), air_density=1.225)


@pytest.fixture
def read_text(tmp_path):
    def read(text, name="site.csv", **options):
        path = tmp_path / name
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return reporter.read(path, **options)

    return read


@pytest.fixture
def without_pango(tmp_path):
    """An environment in which loading Pango fails as it does where the library is absent."""
    folder = tmp_path / "no-pango"
    folder.mkdir()
    (folder / "sitecustomize.py").write_text(
        "import cffi\n"
        "real = cffi.FFI.dlopen\n"
        "def dlopen(self, name, *rest):\n"
        "    return real(self, name.replace('pango', 'absent'), *rest)\n"
        "cffi.FFI.dlopen = dlopen\n"
    )
    return {**os.environ, "PYTHONPATH": str(folder)}


@pytest.fixture
def station(tmp_path):
    return Station(tmp_path)


@pytest.fixture
def weather():
    with WeatherServer() as server:
        yield server


@pytest.fixture
def post():
    with MailServer() as server:
        yield server
