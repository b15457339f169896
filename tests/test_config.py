import pytest

from reporter import InputError
from reporter.config import load_config

SITE = '[[sites]]\nid = "a"\nsource = { type = "files", path = "in/*" }\n'


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "config.toml").write_text(text, encoding=encoding)
        return load_config(tmp_path / "config.toml")

    return load


def test_paths_are_relative_to_the_config(load, tmp_path):
    config = load('output_dir = "reports"\n' + SITE)
    assert (config.output_dir, config.state_dir) == (tmp_path / "reports", tmp_path / "state")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1254"])
def test_a_config_saved_by_any_editor(load, encoding):
    assert load(SITE + 'name = "Çeşme"\r\n', encoding).sites[0].name == "Çeşme"


def test_a_code_page_that_cannot_be_told_is_refused(load):
    assert load(SITE + 'name = "Ветер"').sites[0].name == "Ветер"
    with pytest.raises(InputError, match="Save it as UTF-8"):
        load(SITE + 'name = "Ветер"', "cp1251")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SITE + "hieght = 10", "'hieght' is not a setting. Did you mean 'height'"),
        ('ouput_dir = "x"\n' + SITE, "Did you mean 'output_dir'"),
        (SITE.replace("path", "pth"), "Did you mean 'path'"),
        (SITE.replace("source", "sorce"), "Did you mean 'source'"),
        (SITE + 'output_dir = "x"', "Move it above"),
        (SITE + 'every = "monthly"', "every cannot be 'monthly'"),
        (SITE + 'timezone = "Berlin"', "Did you mean 'Europe/Berlin'"),
        (SITE + "height = true", "must be a number"),
        (SITE + "height = nan", "height cannot be nan"),
        (SITE + 'formats = ["doc"]', "formats cannot be 'doc'"),
        (SITE + 'templates = "absent"', "no folder"),
        (SITE.replace('"a"', '"../a"'), "names a folder"),
        (SITE + SITE.replace('"a"', '"A"'), "two sites"),
        (SITE.replace("[[sites]]", "[sites]"), "double brackets"),
        ('[[sites]]\nid = "a"', "needs a source"),
        ("", r"\[\[sites\]\]"),
        ("height = ", "not valid TOML"),
    ],
)
def test_mistakes_are_named_with_their_remedy(load, text, message):
    with pytest.raises(InputError, match=rf"config\.toml: .*{message}"):
        load(text)
