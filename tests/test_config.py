import pytest

from reporter import InputError
from reporter.config import load_config

SITE = '[[sites]]\nid = "a"\nsource = { type = "files", path = "in/*" }\n'
SMTP = '[smtp]\nhost = "localhost"\nsender = "wind@example.org"\n'
ONLINE = '[[sites]]\nid = "b"\nsource = { type = "iem"'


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
        (SITE.replace('"a"', '"/tmp/a"'), "names a folder"),
        (SITE.replace('"a"', '".."'), "names a folder"),
        (SITE + 'at = "6 am"', "such as .06:00"),
        (SITE + 'cron = "0 6 31 2 *"', "cron cannot be"),
        (SITE + 'cron = "0 0 6 1 * *"', "five fields"),
        (SITE + 'at = "06:00"\ncron = "0 6 1 * *"', "either 'at' or 'cron'"),
        (SITE + 'recipients = ["a@example.org"]', "Add .smtp"),
        (SMTP + SITE + 'recipients = ["a@example.org\\nBcc: b@example.org"]', "one mail address"),
        (SMTP + SITE + 'recipients = "a@example.org, b@example.org"', "one mail address"),
        (SMTP + 'username = "u"\n' + SITE, "password_env"),
        (SMTP + 'pasword_env = "X"\n' + SITE, "in .smtp., .*Did you mean 'password_env'"),
        ("[defaults]\nheight = -1\n" + SITE, "in .defaults., height"),
        (SITE.replace('"files"', '"openmeteo"'), "Did you mean 'open-meteo'"),
        (ONLINE + "}", "needs a station"),
        (ONLINE + ', station = "../x" }', "an IEM id"),
        (ONLINE + ', station = "ORD" }\nunits = "kn"', "'units' is for files"),
    ],
)
def test_mistakes_are_named_with_their_remedy(load, text, message):
    with pytest.raises(InputError, match=rf"config\.toml: .*{message}"):
        load(text)


@pytest.mark.parametrize(
    "text",
    [
        SMTP + 'password = "hunter-2"\n' + SITE,
        SMTP + 'password_env = "hunter-2"\n' + SITE,
        '[[sites]]\nid = "a"\nsource = { type = "url", url = "ftp://u:hunter-2@localhost" }',
        '[[sites]]\nid = "a"\nsource = { type = "url", url = "http://[::1]", token = "hunter-2" }',
    ],
)
def test_a_secret_in_the_wrong_place_is_not_repeated(load, text):
    with pytest.raises(InputError) as refusal:
        load(text)
    assert "hunter" not in str(refusal.value)


def test_defaults_fill_in_what_a_site_leaves_out(load):
    north, south, point = load(
        '[defaults]\nunits = "kn"\nat = "06:00"\nsource = { type = "files", path = "in/{id}" }\n'
        '[[sites]]\nid = "north"\n'
        '[[sites]]\nid = "south"\nunits = "mph"\ncron = "0 7 2 * *"\nsource = { path = "s" }\n'
        '[[sites]]\nid = "point"\nlat = 5\nlon = 6\nsource = { type = "nasa-power" }\n'
    ).sites
    assert (north.units, str(north.at), north.source.path) == ("kn", "06:00:00", "in/north")
    assert (south.units, south.at, south.source.path) == ("mph", None, "s")
    assert (point.units, point.source.lat, point.source.lon) == (None, 5, 6)


def test_a_sites_own_losses_or_reference_replace_the_other_form_in_the_defaults(load):
    defaults = '[defaults]\nlosses = 0.2\nreference_source = "iem"\nreference_station = "ORD"\n'
    (site,) = load(defaults + SITE + 'loss_items = { wakes = 0.05 }\nreference = "long.csv"').sites
    assert site.loss_items == {"wakes": 0.05} and "losses" not in site.model_fields_set
    assert [each.title for each in site.reference] == ["long.csv"]
