"""Lidars, sodars, loggers and models. Each starts with 5 m/s from the west at noon, UTC."""

import numpy as np
import pytest

import reporter
from reporter.readers.formats.known import format_and_table
from reporter.readers.headings import TIME_ROLES, role_of
from tests.helpers import KNOT, codes, table_of


def rows(template, *times):
    return "".join(template.format(time) + "\n" for time in times or ("12:00", "12:10"))


ENDS = ("12:10", "12:20")
AQ500 = (
    "[BOF]\n[BOH]\nNumber of levels=2\nLowest level(LL m)=50\nHighest level(HL m)=80\n"
    "Data field 1: Date and Time(YYYYMMDD hh:mm)\nData field 2: Speed m/s(LL to HL)\n"
    "Data field 3: Dir degrees(LL to HL)\n[EOH]\n[BOD]\n"
)
BOM_CLOCK = "Year Month Day Hour Minutes in YYYY,MM,DD,HH24,MI format in Local {}time"
WEEWX = "dateTime,usUnits,windSpeed,windDir\n1592223000,{0},{1},270\n1592223600,{2},{1},270\n"
SRW = (
    "1,Town,TX,USA,2020,35.0,-101.0,900,1,8760\nModelled\nSpeed,Direction,Speed,Direction\n"
    "m/s,deg,m/s,deg\n50,50,80,80\n"
)

# The format's name, the text, and facts about the site.
INSTRUMENTS = [
    (
        "WindCube v1",
        "HeaderLength=3\nGPS Localisation=51°30'00.00\"N 9°15'00.00\"W 200m\n"
        "Altitudes(m)=\t40\t80\nDate\tVhm1\tdVh1\tAzim1\tum1\t\tVhm2\tdVh2\tAzim2\n"
        + rows("15/06/2020 {}:00\t4\t0.4\t260\t-4\t\t5\t0.5\t270", *ENDS),
        {"height": 80, "latitude": 51.5, "longitude": -9.25},
    ),
    (
        "WindCube",
        "HeaderSize=3\nLocation=Hill\nGPS Location=Lat:50.5N, Long:8.0E\ntimezone=UTC+2\n"
        "Timestamp (end of interval)\t40m Wind Speed (m/s)\t\t80m Wind Speed (m/s)\t"
        "80m Wind Direction (°)\n" + rows("2020/06/15 {}\t4\t\t5\t270", "14:10", "14:20"),
        {"height": 80, "name": "Hill", "latitude": 50.5},
    ),
    (
        "ZX lidar",
        "Unit: 1,Time sync: UTC +1 hrs\nTime and Date,Met Compass Bearing (deg),"
        "Met Wind Speed (m/s),Wind Direction (deg) at 80m,Horizontal Wind Speed (m/s) at 80m\n"
        + rows("15/06/2020 {}:00,357,2,270,5", "13:00", "13:10"),
        {"height": 80},
    ),
    (
        "Triton",
        "Triton Wind Speed Data\nDate and Time;80m Wind Direction;80m Wind Speed;80m Wind Vert;"
        "Quality (Station Height 80m)\n;°;m/s;m/s;%\n" + rows("15.06.2020 {};270;5,0;0,1;99"),
        {"height": 80},
    ),
    (
        "Scintec",
        "FORMAT-1\nstation code : Moor\nheight above ground [m] : 5\n"
        "wind speed # speed # m/s # G1 # 0 # 99.99\nwind direction # dir # deg # R1 # 0 # 999.9\n"
        "# beginning of data block\n"
        + rows(
            "\n2020-06-15 {}:00 00:10:00\n# z speed dir W\n 35 99.99 999.9 0.1\n 75 5 270 0.2",
            *ENDS,
        ),
        {"height": 80, "name": "Moor"},
    ),
    ("AQ500", AQ500 + rows("20200615 {},4,260,5,270,") + "[EOD]\n", {"height": 80}),
    ("AQ500", AQ500 + rows("20200615 {},4,5,260,270,"), {"height": 80}),
    (
        "AQ500",
        AQ500.replace("field 2:", "field 2: Pressure sensor(Hp)=False\nData field 4,6:").replace(
            "field 3:", "field 3,5:"
        )
        + rows("20200615 {},726,260,4,270,5,"),
        {"height": 80},
    ),
    (
        "NOAA SURFRAD",
        " Mesa\n 40.10 105.20 1600 m version 1\n"
        + rows(
            " 2020 167 6 15 12 {} 12.0 80.0" + " 1.0 0" * 15 + " 9 0 50 0 5.0 0 270 0 840 0", 1, 2
        ),
        {"height": 10, "name": "Mesa", "longitude": -105.2, "elevation": 1600},
    ),
    (
        "NSRDB",
        "Source,Location ID,Latitude,Longitude,Time Zone,Elevation\nNSRDB,1,40.5,-108.5,-7,2100\n"
        "Year,Month,Day,Hour,Minute,Wind Speed,Wind Direction\n"
        + rows("2020,6,15,5,{},5,270", 0, 30),
        {"height": 2, "latitude": 40.5},
    ),
    (
        "NRG LOGR",
        "NRG Systems Data Logger\nSite:\tHill\nChannel:\t1\nDescription:\tNRG 200M Vane 58m\n"
        "Height:\t0.00\n\nChannel:\t401\nDescription:\tCup\nHeight:\t60.20\n\nData\n"
        "Timestamp\tCh1_Avg_deg\tCh316_Avg_Degrees\tCh401_Avg_m/s\tCh401_SD_m/s\n"
        + rows("2020-06-15T{}:00Z\t270\t30\t5\t0.5"),
        {"height": 60.2, "name": "Hill"},
    ),
    (
        "UMass RERL",
        "Time Zone [hrs from GMT]: -5\nSensor #1: Anem60a,Anemometer,Primary,60,m/s\n"
        "Sensor #2: Vane60a,Wind Direction Vane,Primary,60,degrees\n"
        "Day-Month-Year Hour:Minute,Anem60a,Vane60a\n"
        + rows("2020-06-15,{},5,270", "07:00", "07:10"),
        {"height": 60},
    ),
    (
        "BoM",
        f"hm,Station Number,{BOM_CLOCK.format('')},{BOM_CLOCK.format('standard ')},"
        "Wind speed in km/h,Wind speed quality,Wind direction in degrees true,#\n"
        + rows("hm,9,2020,06,15,13,{0},2020,06,15,12,{0}, 18.0,Y,270,#", "00", "30"),
        {},
    ),
    (
        "MIDAS",
        "location,G,52.0,-1.0\nheight,G,20,m\ndata\nob_end_time,ob_hour_count,met_domain_name,"
        "mean_wind_dir,mean_wind_speed,mean_wind_speed_j\n2020-06-15 13:00:00,24,D,100,30,NA\n"
        + rows(f"2020-06-15 {{}}:00,1,HCM,270,{5 / KNOT},NA", "13:00", "14:00")
        + "end data\n",
        {"height": 10, "elevation": 20, "longitude": -1},
    ),
    (
        "Davis WeatherLink",
        "\t\tTemp\tHi\tLow\tWind\tWind\tHi\t\nDate\tTime\tOut\tTemp\tTemp\tSpeed\tDir\tSpeed\tBar\n"
        + rows("6/15/20\t{} p\t8\t9\t7\t5.0\tW\t9.0\t1010", *ENDS),
        {},
    ),
    ("WeeWX", WEEWX.format(16, 18, 16), {}),
    ("WeeWX", WEEWX.format(1, 5 / 0.44704, 1), {}),
    (
        "Vortex",
        "Lat=20.0  Lon=-70.0  Hub-Height=140  Timezone=-04.0   ASL-Height(avg. 3km-grid)=90\n"
        "VORTEX\n\nYYYYMMDD HHMM  M(m/s) D(deg)\n" + rows("20200615 {}  5.0  270", "0800", "0900"),
        {"height": 140, "elevation": 90, "longitude": -70},
    ),
    (
        "WIND Toolkit",
        "SiteID,1,Site Timezone,-7,Data Timezone,0,Longitude,-104.9,Latitude,39.7\n"
        "Year,Month,Day,Hour,Minute,wind speed at 100m (m/s),wind direction at 100m (deg)\n"
        + rows("2020,6,15,{},0,5,270", 12, 13),
        {"height": 100, "latitude": 39.7},
    ),
    ("ERA5", "valid_time,u100,v100\n" + rows("2020-06-15 {}:00,5,0"), {"height": 100}),
    ("PVGIS", "time,T2m,WS10m,WD10m\n" + rows("20200615:{},9,5,270", 1200, 1300), {"height": 10}),
    ("SAM SRW", SRW + "4,260,5,270\n" * 30, {"height": 80, "elevation": 900}),
]
MODELS = ("NSRDB", "Vortex", "WIND Toolkit", "ERA5", "PVGIS", "SAM SRW")


@pytest.mark.parametrize(("name", "text", "site"), INSTRUMENTS, ids=[c[0] for c in INSTRUMENTS])
def test_known_formats(read_text, name, text, site):
    record = read_text(text)
    data, origin = table_of(record), record.origins[0]
    assert (origin.format, origin.kind) == (name, "model" if name in MODELS else "measured")
    assert data.iloc[0][["speed", "direction"]].tolist() == pytest.approx([5, 270])
    assert f"{data.index[0]:%F %R}" == ("2020-01-01 00:00" if "SRW" in name else "2020-06-15 12:00")
    assert {fact: getattr(record.site, fact) for fact in site} == site
    assert ("units-assumed" in codes(record)) == ("Davis" in name)
    assert "rows-skipped" not in codes(record)


def rearranged(text, rng):
    """With the columns after the time shuffled, and an unrelated one among them."""
    table = format_and_table(text, None)[1]
    lines, separator = text.splitlines(), table.separator
    first = table.title.count("\n") + 1 if table.title else 0
    fixed = max(c for c, name in enumerate(table.names) if role_of(name) in TIME_ROLES) + 1
    order = [*range(fixed), *(fixed + rng.permutation(len(table.names) + 1 - fixed))]
    for number in range(first, len(lines)):
        added = "Wiper count" if number == first else "7" * (number >= table.body_start)
        cells = [*lines[number].split(separator), added]
        lines[number] = separator.join(cells[column] for column in order)
    return "\n".join(lines) + "\n"


WITH_HEADINGS = [
    case
    for case in INSTRUMENTS
    if case[0] in ("WindCube", "ZX lidar", "Triton", "NRG LOGR", "NSRDB", "WIND Toolkit", "WeeWX")
]


@pytest.mark.parametrize(("name", "text", "site"), WITH_HEADINGS, ids=[c[0] for c in WITH_HEADINGS])
def test_other_columns_and_their_order_change_no_format(read_text, name, text, site):
    plain = read_text(text)
    for seed in range(5):
        record = read_text(rearranged(text, np.random.default_rng(seed)))
        assert record.site == plain.site and record.origins[0].format == name
        assert set(record.origins[0]._sensors) == set(plain.origins[0]._sensors)
        assert table_of(record).equals(table_of(plain))


@pytest.mark.parametrize("case", [str.lower, str.upper])
@pytest.mark.parametrize(("name", "text", "site"), WITH_HEADINGS, ids=[c[0] for c in WITH_HEADINGS])
def test_the_letter_case_of_headings_changes_no_format(read_text, name, text, site, case):
    title = format_and_table(text, None)[1].title
    lines = rearranged(text, np.random.default_rng(0)).split("\n")
    header = title.count("\n") + 1 if title else 0
    lines[header] = case(lines[header])
    plain, record = read_text(text), read_text("\n".join(lines))
    assert record.site == plain.site and record.origins[0].format == name
    assert table_of(record).equals(table_of(plain))


def test_an_srw_year_has_no_leap_day(read_text):
    index = table_of(read_text(SRW + "4,260,5,270\n" * 8760)).index
    assert f"{index[59 * 24]:%F %H} {index[-1]:%F %H}" == "2020-03-01 00 2020-12-31 23"


def test_a_unit_that_changes_within_a_file_is_refused(read_text):
    with pytest.raises(reporter.InputError, match="changes the unit"):
        read_text(WEEWX.format(16, 18, 1))


def test_forecasts_that_fill_gaps_are_left_out(read_text):
    header = "year,month,day,hour,wdir,wspd,wspd_source,wpgt\n"
    forecast = "2020,6,15,13,270,36,dwd_mosmix,40\n"
    record = read_text(header + "2020,6,15,12,270,18,metar,30\n" + forecast)
    assert table_of(record)["speed"].dropna().tolist() == [5] and "forecast-values" in codes(record)
    assert read_text(header + forecast).origins[0].kind == "model"
