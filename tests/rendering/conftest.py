import pytest

import reporter
from tests.helpers import PUBLISHED, mast_table


@pytest.fixture
def html_of(tmp_path):
    def render(result, **options):
        paths = reporter.render(result, tmp_path / "out", formats="html", **options)
        return paths["html"].read_text()

    return render


@pytest.fixture
def own(tmp_path):
    """Writes a file into the user's templates folder, and gives that folder."""

    def write(name, text):
        (path := tmp_path / "mine" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return tmp_path / "mine"

    return write


@pytest.fixture(scope="session")
def sinop():
    return reporter.analyse(reporter.read(PUBLISHED / "sinop-frequency.csv"))


@pytest.fixture(scope="session")
def mast(tmp_path_factory):
    mast_table().to_csv(path := tmp_path_factory.mktemp("mast") / "mast.csv")
    return reporter.analyse(reporter.read(path), hub_height=120)
