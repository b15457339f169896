"""DWD and NDBC, with small replies in the layouts of recorded ones."""

import gzip
import io
import json
import zipfile

import pandas as pd
import pytest

import reporter
from reporter.config import load_config
from reporter.ingest.record import open_store, stored_record
from tests.helpers import command
from tests.servers import Fault, made_up_wind

DWD_LIST = """\
Stations_id von_datum bis_datum Stationshoehe geoBreite geoLaenge Stationsname Bundesland
----------- --------- --------- ------------- --------- --------- ------------ ----------
00007 19370101 20110331     202     50.7827    6.0941 Höhe (Alt Stadt)   Hessen
00044 19690101 20240623      44     50.9336    6.2370 Höhe Süd           Baden-Württemberg   Frei
""".replace("\n", "\r\n").encode("latin-1")
NDBC_LIST = """<?xml version="1.0"?><stations>
<station id="abcd1" lat="38.9" lon="-76.4" elev="0" name="Near Point" met="y"/>
<station id="tide1" lat="38.8" lon="-76.4" name="Near Point gauge" met="n"/></stations>"""
NDBC_METADATA = """<?xml version="1.0"?><stations><station id="ABCD1" name="Near Point">
<history start="2021-01-10" stop="" lat="38.9" lng="-76.4" elev="0" anemom_height="4.0"/>
<history start="2020-12-20" stop="2021-01-10" lat="38.9" lng="-76.4" anemom_height="18.0"/>
<history start="2010-01-01" stop="2020-12-20" lat="38.9" lng="-76.4" anemom_height=""/>
</station></stations>"""


def dwd_archive(wind, clocks=(("19690101", "UTC"),), heights=((10, "19690101", "20240101"),)):
    rows = "".join(f"  44;{time:%Y%m%d%H};  3;{v:6.1f}; 240;eor\n" for time, v in wind.items())
    product = f"produkt_ff_stunde_{wind.index[0]:%Y%m%d}_{wind.index[-1]:%Y%m%d}_00044.txt"
    parts = {
        product: "STATIONS_ID;MESS_DATUM;QN_3;   F;   D;eor\n" + rows,
        "Metadaten_Parameter_ff_stunde_00044.txt": "".join(
            f"44;{day};20240101;Höhe;F;Wind;m/sec;Spitze 00:00 MEZ;Stundenwerte in {clock};;;eor;\n"
            for day, clock in clocks
        ),
        "Metadaten_Geraete_Windgeschwindigkeit_00044.txt": "".join(
            f"44;Höhe;6.24;50.93;44;{height};{first};{last};Geber;Windmessung;eor;\n"
            for height, first, last in heights
        ),
    }
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text.encode("latin-1"))
    return packed.getvalue()


def ndbc_table(wind):
    rows = (f"{t:%Y %m %d %H %M} 336 {v:4.1f} 99.0 1028.3   5.2\n" for t, v in wind.items())
    head = (
        "#YY  MM DD hh mm WDIR WSPD GST   PRES  ATMP\n#yr  mo dy hr mn degT m/s  m/s  hPa  degC\n"
    )
    return (head + "".join(rows)).encode()


def by_height(record):
    """Each anemometer's speeds by time."""
    times = pd.to_datetime(record.seconds, unit="s", utc=True)
    cups = (each for each in record.sensors if each.is_anemometer)
    return {c.description.height: pd.Series(c.channels["mean"], times).dropna() for c in cups}


def stored(station):
    config = load_config(station.config)
    (site,) = config.sites
    return by_height(stored_record(open_store(config.state_dir, site)[0], site, None))


def assert_same(found, wanted):
    assert list(found.index) == list(wanted.index)
    assert found.tolist() == pytest.approx(wanted.tolist())


def test_a_dwd_archive_keeps_its_clocks_and_heights_apart(tmp_path):
    wind = made_up_wind("2003-08-01", "2003-10-01").round(1)
    clocks = ("19690101", "MEZ"), ("20030901", "UTC")
    heights = (17, "19690101", "20030815"), (10, "20030811", "20240101")
    (tmp_path / "a.zip").write_bytes(dwd_archive(wind, clocks, heights))
    found = by_height(reporter.read(tmp_path / "a.zip"))
    assert_same(found.pop(17), wind[:"2003-08-10"].shift(-1, freq="h"))
    in_mez = wind["2003-08-11":"2003-08-31"].shift(-1, freq="h")
    assert_same(found.pop(10), pd.concat([in_mez, wind["2003-09-01":]]))
    assert not found


def test_ten_minute_dwd_data_are_in_mez_before_2000(tmp_path):
    rows = "".join(f"44;19991201{hour:02}00;3;{hour % 7}.5;240;eor\n" for hour in range(1, 24))
    (tmp_path / "a.txt").write_text("STATIONS_ID;MESS_DATUM;QN;FF_10;DD_10;eor\n" + rows)
    assert reporter.read(tmp_path / "a.txt").seconds[0] == pd.Timestamp("1999-12-01").timestamp()


def test_dwd_joins_its_archives_and_the_checked_one_keeps_winning(station, weather):
    wind = made_up_wind("2020-11-01", "2021-03-01").round(1)
    name, recent = "stundenwerte_FF_00044_19690101_20201231_hist.zip", wind["2020-12-01":].copy()
    recent.iloc[3] = 17.7
    weather.files = {
        "/historical/": f'<html><a href="{name}">{name}</a></html>',
        f"/historical/{name}": dwd_archive(wind[:"2020-12-31"]),
        "/recent/stundenwerte_FF_00044_akt.zip": dwd_archive(recent),
    }
    keys = f'type = "dwd", station = 44, since = 2020-11-01, base_url = "{weather.url}"'
    station.configure(source=keys)
    weather.faults = [Fault(200, lambda body: body[:900], is_framed=False)]
    assert station.run("2021-03-01") == ["2021-02"] and not station.has_failed
    weather.requests.clear()
    station.run("2021-03-02")
    assert len(weather.requests) == 1
    assert_same(stored(station)[10], wind)


def test_ndbc_joins_months_and_realtime_and_keeps_heights_apart(station, weather):
    wind = made_up_wind("2020-11-01", "2021-03-01").round(1)
    realtime = wind["2021-01-15":].copy()
    realtime.iloc[3] = 17.7
    weather.files = {
        "/metadata/stationmetadata.xml": NDBC_METADATA,
        "/data/stdmet/Nov/abcd1b2020.txt.gz": gzip.compress(ndbc_table(wind["2020-11":"2020-11"])),
        "/data/stdmet/Dec/abcd1122020.txt.gz": gzip.compress(ndbc_table(wind["2020-12":"2020-12"])),
        "/data/stdmet/Jan/abcd1.txt": ndbc_table(wind["2021-01":"2021-01"]),
        "/data/realtime2/ABCD1.txt": ndbc_table(realtime[::-1]),
    }
    keys = f'type = "ndbc", station = "abcd1", since = 2020-11-01, base_url = "{weather.url}"'
    station.configure(source=keys)
    weather.validator = "ETag"
    assert station.run("2021-03-01") == ["2021-02"] and not station.has_failed
    weather.statuses.clear()
    station.run("2021-03-02")
    assert weather.statuses.count(200) == 1 and not station.has_failed
    found = stored(station)
    assert_same(found[None], wind[:"2020-12-19"])
    assert_same(found[18], wind["2020-12-20":"2021-01-09"])
    assert_same(found[4], wind["2021-01-10":])
    assert station.report("2021-02")["site"]["height"] == 4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "ids"),
    [(["hohe", "--source", "dwd"], ["00044", "00007"]), (["point", "--source", "ndbc"], ["ABCD1"])],
)
def test_stations_are_found_and_live_ones_come_first(weather, arguments, ids):
    weather.files = {
        "/recent/FF_Stundenwerte_Beschreibung_Stationen.txt": DWD_LIST,
        "/activestations.xml": NDBC_LIST,
    }
    done = command("stations", *arguments, "--base-url", weather.url)
    assert [line.split()[0] for line in done.stdout.splitlines()[1:]] == ids


@pytest.mark.slow
def test_a_brief_passes_over_a_nearer_station_that_has_closed(weather, tmp_path):
    today = pd.Timestamp.now().normalize()
    wind = made_up_wind(today - pd.Timedelta(days=90), today - pd.Timedelta(days=2)).round(1)
    weather.files = {
        "/recent/FF_Stundenwerte_Beschreibung_Stationen.txt": DWD_LIST,
        "/recent/stundenwerte_FF_00007_akt.zip": dwd_archive(wind[:500] + 1),
        "/recent/stundenwerte_FF_00044_akt.zip": dwd_archive(wind),
        "/historical/": "<html>stundenwerte_FF_00003_19370101_20110331_hist.zip</html>",
    }
    place = ("--source", "dwd", "--lat", "50.78", "--lon", "6.09", "--base-url", weather.url)
    command("brief", *place, "--formats", "json", "--out", tmp_path)
    report = json.loads((tmp_path / "report.json").read_text())
    assert report["summary"]["mean_speed"] == pytest.approx(wind.mean(), abs=0.001)
