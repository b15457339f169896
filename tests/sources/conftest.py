import pytest

from tests.logger_servers import PASSWORD, SERVERS


@pytest.fixture
def serve(tmp_path, monkeypatch):
    """Starts a server of the kind given, with its password in the environment."""
    monkeypatch.setenv("LOGGER_PASSWORD", PASSWORD)
    started = []

    def start(kind, **options):
        started.append(SERVERS[kind](tmp_path / f"server-{len(started)}", **options))
        return started[-1]

    yield start
    for server in started:
        server.close()
