"""Restored backups, lost ledgers and changed ids, through a real SMTP server."""

import shutil
from pathlib import Path

import pytest

from reporter import InputError
from reporter.config import load_config
from reporter.pipeline.rename import rename
from reporter.rendering import Rendered
from tests.helpers import command, weibull_speeds
from tests.pipeline.clients import (
    CLIENT,
    OPERATOR,
    drop_month,
    last_text,
    periods,
    serve_client,
    subjects,
)
from tests.pipeline.network import SCALES, add_sites
from tests.station import FEBRUARY, JANUARY

BACKFILL = "report_from = 2021-01-01\nstale_days = 999\n"


class Killed(BaseException):
    pass


@pytest.fixture
def site(station, post):
    """January and February have been reported. Only the store has January's values."""
    serve_client(station, post, BACKFILL)
    january = drop_month(station, 1, c=4)
    station.run("2021-02-01")
    january.unlink()
    shutil.copytree(station.folder / "state", station.folder / "backup")
    drop_month(station, 2, c=4)
    station.run("2021-03-01")
    assert periods(post) == ["2021-01", "2021-02"]
    return station


def test_a_store_that_is_older_than_the_ledger_is_named(site):
    shutil.copy(site.folder / "backup/observations/mast.parquet", site.store)
    for path in (site.folder / "in").iterdir():
        path.unlink()
    site.run("2021-03-02")
    assert "mast.parquet had values up to 2021-02-28" in site.log


def reports(station, key="mast"):
    found = (station.folder / "output" / key).glob("*/report.json")
    return {path.parent.name: path.read_bytes() for path in found}


def restore(station):
    shutil.rmtree(station.folder / "state")
    shutil.copytree(station.folder / "backup", station.folder / "state")


def change_id(station):
    station.config.write_text(station.config.read_text().replace('"mast"', '"tower"'))


def test_an_older_backup_of_the_state_is_restored(site, post):
    before = reports(site)
    (site.folder / "in/2021-02-01.csv").unlink()
    restore(site)
    assert site.run("2021-03-05") == [] and "--reissue 2021-02" in site.log
    assert site.run("2021-03-25") == []
    drop_month(site, 2, c=4)
    assert site.run("2021-03-26") == [] and reports(site) == before and len(periods(post)) == 2
    site.run("2021-03-27", reissue="2021-02")
    assert subjects(post)[2:] == ["mast, February 2021: Off-grid only (reissued)"]


@pytest.mark.slow
@pytest.mark.parametrize("days", [0, 10])
def test_a_backup_that_knows_only_an_earlier_edition(site, post, days):
    if days:
        drop_month(site, 3, days=days)
    site.run("2021-04-04")
    shutil.copytree(site.folder / "state", site.folder / "backup", dirs_exist_ok=True)
    drop_month(site, 3, first=days + 1)
    assert site.run("2021-04-10") == ["2021-03"]
    before, mailed = reports(site), periods(post)
    restore(site)
    assert site.run("2021-04-11") == site.run("2021-04-25") == []
    assert (reports(site), periods(post)) == (before, mailed)


@pytest.mark.slow
@pytest.mark.parametrize("more", [BACKFILL, ""])
@pytest.mark.parametrize("has_output", [True, False])
def test_the_ledger_is_lost(site, post, more, has_output):
    serve_client(site, post, more)
    before = reports(site)
    (site.folder / "state/ledger.sqlite").unlink()
    if not has_output:
        shutil.rmtree(site.folder / "output")
    site.run("2021-03-02")
    assert periods(post)[2:] == ([] if has_output else ["2021-02"])
    assert not has_output or reports(site) == before
    drop_month(site, 3, c=12)
    assert site.run("2021-04-01") == ["2021-03"] and periods(post)[-1] == "2021-03"
    assert "The verdict has moved" in last_text(post)


@pytest.mark.slow
def test_a_portfolio_mails_at_most_its_latest_after_a_lost_ledger(site, post):
    table = '[[portfolios]]\nid = "all"\nformats = ["json"]\nrecipients = "b@example.org"\n'
    serve_client(site, post, f"{BACKFILL}{table}report_from = 2021-01-01")
    site.run("2021-03-02")
    for lost in ([], ["output"]):
        (site.folder / "state/ledger.sqlite").unlink()
        for folder in lost:
            shutil.rmtree(site.folder / folder)
        site.run("2021-03-03")
    assert periods(post, "b@example.org") == ["2021-01", "2021-02", "2021-02"]


@pytest.mark.slow
@pytest.mark.parametrize("is_mail_off", [False, True])
def test_a_pass_killed_after_writing_is_finished(site, post, monkeypatch, is_mail_off):
    def write(self, folder, real=Rendered.write):
        real(self, folder)
        raise Killed

    drop_month(site, 3)
    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(Rendered, "write", write)
        site.run("2021-04-01", is_mail_off=is_mail_off)
    assert site.run("2021-04-01") == ["2021-03"]
    assert periods(post)[2:] == ([] if is_mail_off else ["2021-03"])


@pytest.mark.slow
def test_a_sites_id_is_changed(site, post):
    before = reports(site)
    change_id(site)
    site.run("2021-03-02")
    assert "mast.parquet" in site.log and "'wind-reporter rename mast tower'" in site.log
    assert len(periods(post)) == 2 and reports(site) == before
    drop_month(site, 3, c=4)
    site.run("2021-04-01")
    march = reports(site, "tower")["2021-03"]
    assert command("rename", "mast", "tower", "--config", site.config).returncode == 0
    assert reports(site, "tower") == before | {"2021-03": march}
    assert (site.folder / "state/replaced/tower/1/observations/tower.parquet").exists()
    drop_month(site, 4, c=4)
    assert site.run("2021-05-01") == ["2021-04"] and "rename" not in site.log
    assert periods(post) == ["2021-01", "2021-02", "2021-03", "2021-04"]
    assert subjects(post, OPERATOR) == [
        "[wind-reporter] Alert for tower: no site has the data of mast",
        "[wind-reporter] Recovered, tower: the data of mast were moved",
    ]
    assert f'"valid": {2 * JANUARY + FEBRUARY + 720}'.encode() in reports(site, "tower")["2021-04"]


@pytest.mark.slow
@pytest.mark.parametrize("moves", [0, 1, 2, 3, 99])
def test_rename_moves_everything_even_if_it_is_killed(site, post, monkeypatch, moves):
    post.refused = {CLIENT}
    drop_month(site, 3)
    site.run("2021-04-01")
    post.refused, before, made = set(), reports(site), []
    for kind in ("references", "incoming"):
        (site.folder / f"state/{kind}/mast").mkdir(parents=True)
    change_id(site)

    def move(source, target, real=Path.rename):
        if len(made) == moves:
            raise Killed
        made.append(real(source, target))

    with monkeypatch.context() as patch:
        patch.setattr(Path, "rename", move)
        try:
            rename(load_config(site.config), "mast", "tower")
        except Killed:
            assert moves < 99
    assert site.run("2021-04-02") == [] and reports(site, "tower") == before
    assert periods(post) == ["2021-01", "2021-02", "2021-03"]
    assert len(list(site.folder.glob("state/*/tower*"))) == 3
    assert not [*site.folder.glob("state/*/mast*"), *site.folder.glob("output/mast")]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("mast", "hill", "'hill' has data or reports of its own"),
        ("mist", "tower", "Did you mean 'mast'"),
        ("mast", "../tower", "is no id"),
        ("mast", "mast", "both the old and the new"),
    ],
)
def test_a_rename_that_would_do_harm_is_refused(site, old, new, said):
    shutil.copy(site.store, site.store.with_stem("hill"))
    before = site.snapshot()
    with pytest.raises(InputError, match=said):
        rename(load_config(site.config), old, new)
    assert site.snapshot() == before


@pytest.mark.slow
def test_no_mail_leaves_nothing_queued(site, post):
    drop_month(site, 3)
    done = command("run", "--config", site.config, "--as-of", "2021-04-01", "--no-mail")
    assert done.returncode == 0 and "2021-03" in reports(site)
    assert site.run("2021-04-02") == [] and len(post.received) == 2
    site.run("2021-04-02", reissue="2021-03")
    assert periods(post)[2:] == ["2021-03"] and "reissued" not in subjects(post)[-1]


@pytest.mark.slow
def test_a_reissue_to_one_address_leaves_the_clients_edition_alone(site, post):
    drop_month(site, 3)
    post.refused = {CLIENT}
    site.run("2021-04-01")
    drop_month(site, 4)
    before = reports(site)
    for label in ("2021-03", "2021-04"):
        site.run("2021-05-01", reissue=label, to="me@example.org")
    assert periods(post, "me@example.org") == ["2021-03", "2021-04"] and reports(site) == before
    post.refused = set()
    site.run("2021-05-02")
    assert periods(post)[2:] == ["2021-03", "2021-04"] and "reissued" not in str(subjects(post))


@pytest.mark.parametrize(
    "options",
    [{"to": "me@example.org"}, {"to": "a@example.org, b@example.org", "reissue": "2021-01"}],
)
def test_to_takes_a_period_and_one_address(station, post, options):
    serve_client(station, post)
    with pytest.raises(InputError, match="--to"):
        station.run(**options)


@pytest.mark.slow
def test_a_verdict_is_not_called_the_same_as_one_that_is_not_known(station, post):
    serve_client(station, post, formats='["html"]')
    drop_month(station, 1, c=4)
    station.run("2021-02-01")
    shutil.copytree(state := station.folder / "state", backup := station.folder / "backup")
    windy = drop_month(station, 2, c=12)
    station.run("2021-03-01")
    windy.unlink()
    shutil.rmtree(state)
    backup.rename(state)
    drop_month(station, 3, c=4)
    station.run("2021-04-01")
    assert [each.split(": ")[1] for each in subjects(post)[1:]] == ["Excellent", "Off-grid only"]
    assert "the same" not in last_text(post) and "first period" not in last_text(post)


@pytest.mark.slow
def test_a_portfolio_is_reissued_for_the_late_data_of_a_renamed_site(station):
    add_sites(station, '[[portfolios]]\nid = "all"\nformats = ["json"]', own="turbine = []")
    for name in SCALES.keys() - {"vale"}:
        station.drop(f"{name}2.csv", weibull_speeds(FEBRUARY), "2021-02-01")
    station.run("2021-03-04")
    report = station.folder / "output/all/2021-02/report.json"
    before = report.read_bytes()
    station.config.write_text(station.config.read_text().replace('"vale"', '"dale"'))
    rename(load_config(station.config), "vale", "dale")
    station.drop("dale2.csv", weibull_speeds(FEBRUARY), "2021-02-01")
    station.run("2021-03-10")
    assert report.read_bytes() != before and b'"dale"' in report.read_bytes()
