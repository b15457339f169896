"""Small files in each provider's layout. Each has 5 m/s from the west, or its equal, at noon."""

import io
import json
import zipfile

import pytest

import reporter
from tests.helpers import KNOT, codes, table_of

ISD = '"STATION","DATE","LATITUDE","LONGITUDE","ELEVATION","NAME","REPORT_TYPE","WND","TMP"\n'
GHCNH = (
    "wind_direction|wind_speed|wind_speed_Quality_Code|wind_speed_Report_Type|"
    "wind_speed_Source_Code\n"
)
LCD = (
    "STATION,DATE,REPORT_TYPE,DailyAverageWindSpeed,HourlyStationPressure,HourlyWindDirection,"
    "HourlyWindSpeed\n"
)
DWD = "STATIONS_ID;MESS_DATUM;QN_3;   F;   D;eor\n   44;2020061512;  10;  5.0; 270;eor\n"
EPW_ROW = "{},{},15,13,0,?9?9,20,9,50,99800" + ",0" * 10 + ",270,5.0,9,9\n"
EPW = "LOCATION,Town,-,XX,IWEC,1,45.0,8.0,1.0,250\nDESIGN CONDITIONS,0\n" + "COMMENTS\n" * 6
POWER = {
    "WS50M": {"2020061512": 5.0, "2020061513": -999},
    "WD50M": {"2020061512": 270, "2020061513": 0},
}

# The format's name, the text, the speed in m/s, the hour in UTC, and facts about the site.
CASES = [
    ("NOAA ISD-Lite", "2020 06 15 12   200 -9999 10150   270    50 -9999 -9999 -9999\n", 5, 12, {}),
    (
        "NOAA ISD",
        ISD + '"1","2020-06-15T12:00:00","-23.4","-46.5","749.5","A, B",'
        '"FM-15","270,1,N,0050,1","+0200,1"\n',
        5, 12, {"name": "A, B", "latitude": -23.4, "elevation": 749.5},
    ),
    (
        "NOAA GHCNh",
        "Station_ID|Year|Month|Day|Hour|Minute|Elevation|"
        + GHCNH + "X|2020|06|15|12|00|-999.9|270|5.0|5|FM15-METAR|343\n",
        5, 12, {"elevation": None},
    ),
    (
        "NOAA GHCNh",
        "STATION|DATE|Year|Month|Day|Hour|Minute|LATITUDE|"
        + GHCNH + "X|2020-06-15T12:00:00|2020|06|15|12|00|61.1|270|5.0|1|FM12|220\n",
        5, 12, {"latitude": 61.1},
    ),
    (
        "NOAA LCD (mph)",
        LCD + "72219013874,2020-06-15T12:00:00,FM-15,,28.93,270,10\n",
        4.4704, 12, {},
    ),
    (
        "NOAA LCD (mph)",
        LCD + "USW00013874,2020-06-15T12:00:00,FM-15,,28.93,270,10\n",
        4.4704, 12, {},
    ),
    (
        "NOAA LCD (m/s)",
        LCD + "USW00013874,2020-06-15T12:00:00,FM-15,,966.3,270,5\n",
        5, 12, {},
    ),
    ("NDBC", "YY MM DD hh WD WSPD GST\n20 06 15 12 270 5.0 9.0\n", 5, 12, {}),
    (
        "NDBC",
        "#YY  MM DD hh mm WDIR WSPD GST\n#yr  mo dy hr mn degT m/s  m/s\n"
        "2020 06 15 12 00 270 5.0 MM\n",
        5, 12, {},
    ),
    (
        "IEM ASOS",
        "#DEBUG: Format Typ -> comma\nstation,valid,lon,lat,drct,sknt,gust,sped\n"
        "ORD,2020-06-15 12:00,-87.9,42.0,270,10,M,11.5\n",
        10 * KNOT, 12, {"longitude": -87.9},
    ),
    ("DWD", DWD, 5, 12, {}),
    (
        "KNMI",
        "# STN         LON(east)   LAT(north)  ALT(m)      NAME\n"
        "# 260         5.180       52.100      1.90        De Bilt\n"
        "# STN,YYYYMMDD,   HH,   DD,   FH,   FF,   FX,    U\n"
        "  260,20200615,   13,  270,   50,   60,   90,   70\n",
        5, 12, {"name": "De Bilt", "latitude": 52.1},
    ),
    (
        "Environment Canada",
        '"Latitude (y)","Date/Time (LST)","Wind Dir (10s deg)","Wind Spd (km/h)","Wind Chill"\n'
        '"50.7","2020-06-15 12:00","27","18",""\n',
        5, 12, {"latitude": 50.7},
    ),
    (
        "INMET",
        "REGIAO:;SE\nESTACAO:;CABO\nLATITUDE:;-22,97\nALTITUDE:;5\n"
        "Data;Hora UTC;VENTO, DIREÇÃO HORARIA (gr);"
        "VENTO, RAJADA MAXIMA (m/s);VENTO, VELOCIDADE HORARIA (m/s);\n"
        "2020/06/15;1200 UTC;270;9,1;5;\n",
        5, 12, {"name": "CABO", "latitude": -22.97, "elevation": 5},
    ),
    (
        "MGM",
        "Istasyon_No|Istasyon_Adi|YIL|AY|GUN|SAAT|RUZGAR_YONU_VE_HIZI\n1|X|2020|6|15|12|W  5.0\n",
        5, 12, {},
    ),
    (
        "MGM",
        "Istasyon_No|Istasyon_Adi|YIL|AY|GUN|SAAT|RUZGAR_YONU_VE_HIZI\n1|X|2020|6|15|12|270 5.0\n",
        5, 12, {},
    ),
    (
        "NASA POWER",
        "-BEGIN HEADER-\nNASA/POWER Hourly Data\nDates: 06/15/2020 in LST\n"
        "Location: Latitude  8.1   Longitude 30.2\n"
        "-END HEADER-\nYEAR,MO,DY,HR,WS10M,WS50M,WD50M\n2020,6,15,14,4,5,270\n",
        5, 12, {"height": 50, "timezone": "UTC+02:00"},
    ),
    (
        "NASA POWER",
        json.dumps({
            "geometry": {"coordinates": [30.2, 8.1, 400]},
            "properties": {"parameter": POWER},
            "header": {"title": "NASA/POWER Hourly Data", "time_standard": "UTC"},
        }),
        5, 12, {"height": 50, "elevation": 400},
    ),
    (
        "Open-Meteo",
        "latitude,longitude,elevation,utc_offset_seconds,timezone\n"
        "52.5,13.4,38.0,3600,Europe/Berlin\n\n"
        "time,wind_speed_100m (km/h),wind_direction_100m (°)\n2020-06-15T13:00,18,270\n",
        5, 12, {"height": 100, "elevation": 38},
    ),
    (
        "Open-Meteo",
        json.dumps({
            "latitude": -34.7, "utc_offset_seconds": 36000,
            "hourly_units": {"wind_speed_10m": "kn"},
            "hourly": {
                "time": ["2020-06-15T22:00"], "wind_speed_10m": [10], "wind_direction_10m": [270],
            },
        }),
        10 * KNOT, 12, {"latitude": -34.7},
    ),
    (
        "Campbell TOA5",
        '"TOA5","Ridge","CR1000"\n"TIMESTAMP","RECORD","WS_ms_Max","WS_ms_Avg","WindDir"\n'
        '"TS","RN","meters/second","meters/second","Deg"\n'
        '"","","Max","Avg","Smp"\n"2020-06-15 12:00:00",1,9,5,270\n',
        5, 12, {"name": "Ridge"},
    ),
    (
        "NRG SymphoniePRO",
        "NRG Systems SymphoniePRO Desktop\nElevation:\t123\nTime Zone:\tUTC-05:00\nHeight:\t2.00\n"
        "Data\n"
        "Timestamp\tCh1_Anem_60.00m_N_Avg_m/s\tCh1_Anem_60.00m_N_Gust_m/s\t"
        "Ch13_Vane_58.00m_N_Avg_Deg\n2020-06-15 07:00:00\t5\t9\t270\n",
        5, 12, {"height": 60, "elevation": 123},
    ),
    (
        "Windographer",
        "Created 10-05-2019 14:36 by Windographer 4\n\nLatitude = S 33.5\nLongitude = W 70.1\n"
        "Elevation = 100 ft\n\n"
        "Date/Time\tSpeed 80m [m/s]\tDirection 78m [°]\n2020-06-15 12:00\t5\t270\n",
        5, 12, {"latitude": -33.5, "longitude": -70.1, "elevation": 30.5},
    ),
    ("EPW", EPW + EPW_ROW.format(2020, 6), 5, 11, {"name": "Town", "height": 10, "elevation": 250}),
    (
        "TMY3",
        '1,"SAND POINT",AK,-9.0,55.3,-160.5,7\n'
        'Date (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),Wdir (degrees),Wspd (m/s),Wspd source\n'
        "06/15/2020,04:00,0,270,5.0,E\n",
        5, 12, {"timezone": "UTC-09:00"},
    ),
]  # fmt: skip


@pytest.mark.parametrize(
    ("name", "text", "speed", "hour", "site"), CASES, ids=[c[0] for c in CASES]
)
def test_known_formats(read_text, name, text, speed, hour, site):
    record = read_text(text, "download")
    assert record.origins[0].format == name and "units-assumed" not in codes(record)
    assert table_of(record).iloc[0][["speed", "direction"]].tolist() == pytest.approx([speed, 270])
    assert f"{table_of(record).index[0]:%Y-%m-%d %H}" == f"2020-06-15 {hour}"
    assert {fact: getattr(record.site, fact) for fact in site} == site
    assert ("model-data" in codes(record)) == (name in ("NASA POWER", "Open-Meteo"))


def test_a_typical_year_becomes_one_labelled_year(read_text):
    record = read_text(EPW + EPW_ROW.format(2009, 1) + EPW_ROW.format(1987, 2))
    assert table_of(record).index.strftime("%Y-%m").tolist() == ["2001-01", "2001-02"]
    assert "typical-year" in codes(record) and record.origins[0].kind == "typical-year"


def test_local_standard_time_has_no_summer(read_text):
    record = read_text(
        LCD + "USW1,2020-06-15T12:00:00,FM-15,,966,270,5\n", timezone="America/Chicago"
    )
    assert table_of(record).index[0].hour == 18


def test_a_dwd_archive_gives_position_and_height(read_text):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("produkt_ff_stunde.txt", DWD)
        archive.writestr(
            "Metadaten_Geographie_44.txt",
            "id;h;b;l;von;bis;name\n 44; 9.0; 52.9; 8.2;20070401;        ;Ort\n",
        )
        archive.writestr(
            "Metadaten_Geraete_Windgeschwindigkeit_44.txt",
            "44;Ort;8.2;52.9;9;18;20070401;20200101;x\n",
        )
    site = read_text(content.getvalue(), "44.zip").site
    assert (site.name, site.latitude, site.elevation, site.height) == ("Ort", 52.9, 9, 18)


@pytest.mark.parametrize(
    ("quality", "source", "is_kept"),
    [
        ("5", "343", True),
        ("5", "220", False),
        ("1", "345", False),
        ("6", "343", False),
        ("s", "1", False),
        ("z", "1", True),
    ],
)
def test_ghcnh_quality_depends_on_the_source(read_text, quality, source, is_kept):
    rows = (
        f"2020-06-15T12:00:00|270|5|4|FM15|343\n2020-06-15T13:00:00|270|9|{quality}|FM15|{source}\n"
    )
    assert reporter.analyse(read_text("DATE|" + GHCNH + rows)).record.valid == 1 + is_kept


def test_isd_flags_and_special_reports_are_left_out_but_kept_in_the_record(read_text):
    reports = [
        ("12:00", 15, "0050,1"),
        ("12:20", 16, "0150,1"),
        ("13:00", 15, "0070,5"),
        ("14:00", 15, "0190,3"),
    ]
    rows = (
        f'"1","2020-06-15T{t}:00","1","1","1","A","FM-{k}","270,1,N,{w}",""\n'
        for t, k, w in reports
    )
    record = read_text(ISD + "".join(rows))
    result = reporter.analyse(record)
    assert (len(table_of(record)), result.summary.mean_speed) == (4, 6)
    assert {c.rule for c in result.quality.checks if c.count} == {"provider-flag", "special-report"}


def test_unlabelled_special_reports_share_their_hours_weight(read_text):
    rows = [f"ORD,2020-06-15 {hour:02}:51,10\n" for hour in range(10)]
    rows += [f"ORD,2020-06-15 05:{minute},22\n" for minute in (10, 20)]
    result = reporter.analyse(read_text("station,valid,sknt\n" + "".join(rows)))
    assert result.summary.mean_speed == pytest.approx((9 * 10 + (10 + 22 + 22) / 3) / 10 * KNOT)
