"""One record, written in random combinations of the forms that people use, must read the same."""

import csv
import gzip
import io
import random
from datetime import datetime, timedelta

import numpy as np
import pytest

from tests.helpers import table_of
from tests.readers import writers

TIMES = [datetime(2020, 2, 27) + timedelta(hours=hour) for hour in range(96)]
SPEEDS = np.random.default_rng(0).gamma(4, 1.5, len(TIMES)).round(1)
POINTS = np.random.default_rng(1).permutation(len(TIMES)) % 16
UNITS = {"m/s": 1, "km/h": 1 / 3.6, "mph": 0.44704, "kn": 1852 / 3600}
# Date, time, speed, direction, gust; the letters for north, east, south and west; a code page.
LANGUAGES = [
    ("Date", "Time", "Wind speed", "Wind direction", "Gust speed", "NESW", "cp1252"),
    ("date", "hour", "ws_avg", "wd", "ws_max", "NESW", "cp1252"),
    ("Tarih", "Saat", "Rüzgâr Hızı", "Rüzgar Yönü", "Maksimum Rüzgar Hızı", "KDGB", "cp1254"),
    ("Datum", "Uhrzeit", "Windgeschwindigkeit", "Windrichtung", "Böe", "NOSW", "cp1252"),
    (
        "Date",
        "Heure",
        "Vitesse du vent",
        "Direction du vent",
        "Vitesse des rafales",
        "NESO",
        "cp1252",
    ),
    ("Fecha", "Hora", "Velocidad del viento", "Dirección", "Racha máxima", "NESO", "cp1252"),
    ("Data", "Hora", "Velocidade do vento", "Direção do vento", "Rajada", "NLSO", "cp1252"),
]
COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
SERIAL_ZERO = datetime(1899, 12, 30)


def time_columns(rng, date, clock, is_workbook):
    def hour_ending(time):
        before = time - timedelta(hours=1)
        return [f"{before:%Y-%m-%d}", before.hour + 1]

    spelling = rng.choice(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%Y%m%d"])
    hours = rng.choice(["%H:%M", "%H:%M:%S", "%I:%M %p"])
    forms = [
        ([date], lambda t: [f"{t:{spelling} {hours}}"]),
        ([date, clock], lambda t: [f"{t:{spelling}}", f"{t:{hours}}"]),
        ([date, clock], hour_ending),
        (["Year", "Month", "Day", "Hour"], lambda t: [t.year, t.month, t.day, t.hour]),
        (["Year", "DOY", "Hour"], lambda t: [t.year, t.timetuple().tm_yday, t.hour]),
        ([date], lambda t: [round((t - SERIAL_ZERO) / timedelta(1), 6)]),
        ([date], lambda t: [f"{t + timedelta(hours=3):%Y-%m-%dT%H:%M}+03:00"]),
        ([date], lambda t: [int((t - datetime(1970, 1, 1)).total_seconds())]),
    ]
    return ([date], lambda t: [t]) if is_workbook and rng.random() < 0.5 else rng.choice(forms)


def wind_columns(rng, speed, direction, gust, letters, unit, suffix):
    values, angles = SPEEDS / UNITS[unit], POINTS * 22.5
    if rng.random() < 0.1:
        east, north = -values * np.sin(np.radians(angles)), -values * np.cos(np.radians(angles))
        return {"u": east.round(4), "v": north.round(4)}, ["u", "v"]
    points = COMPASS.translate(str.maketrans("NESW", letters)).split()
    name, directions = rng.choice(
        [
            (direction, angles),
            (direction, (angles + 180) % 360 - 180),
            (f"{direction} (rad)", np.radians(angles).round(5)),
            (direction, np.array(points)[POINTS]),
        ]
    )
    speeds = np.array([f"{v:.3f} {unit}" for v in values]) if suffix else values.round(3)
    columns = [(speed, speeds), (name, directions), (gust, (1.5 * values).round(1))]
    return dict(rng.sample(columns, 3)), [speed, gust]


def rows_of(rng, is_workbook):
    date, clock, speed, direction, gust, letters, code_page = rng.choice(LANGUAGES)
    unit, place = rng.choice(list(UNITS)), rng.choice(["header", "row", "title", "cells"])
    time_names, time_cells = time_columns(rng, date, clock, is_workbook)
    columns, with_unit = wind_columns(rng, speed, direction, gust, letters, unit, place == "cells")
    place = "header" if place == "cells" and "u" in columns else place
    case = rng.choice([str, str.upper, str.lower])
    header = [
        *time_names,
        *(f"{n} ({unit})" if place == "header" and n in with_unit else n for n in columns),
    ]
    body = [
        [*time_cells(time), *(c[row].item() for c in columns.values())]
        for row, time in enumerate(TIMES)
    ]
    body += rng.choices(body, k=rng.choice([0, 3]))
    body = rng.choice([body, body[::-1], rng.sample(body, len(body))])
    rows = [[case(name) for name in header]]
    if place == "row":
        rows.append([*[""] * len(time_names), *(unit if n in with_unit else "" for n in columns)])
    rows += body
    if rng.random() < 0.3:
        sides = {0: ["", "Month", "Mean speed"], 3: ["", "February", 6.1]}
        rows = [row + sides.get(number, ["", "", ""]) for number, row in enumerate(rows)]
    if rng.random() < 0.3:
        rows.insert(40, [])
    title = [[f"Speeds in {unit}"]] if place == "title" else []
    title += rng.choice([[], [["North ridge mast"], []]])
    return [*title, *rows, *rng.choice([[], [[], ["Checked by the operator"]]])], code_page


def saved(seed):
    rng = random.Random(seed)
    writer = rng.choice([None] * 7 + [writers.xlsx, writers.xls, writers.ods])
    rows, code_page = rows_of(rng, writer is not None)
    if writer:
        content = writer({"Notes": [["About this book"]], "Data": rows})
    else:
        separator, mark = rng.choice([",.", ";,", ";.", "\t,", "\t.", "|.", ",,"])
        text = io.StringIO()
        quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        csv.writer(
            text,
            delimiter=separator,
            quoting=quoting,
            lineterminator=rng.choice(["\n", "\r\n", "\r"]),
        ).writerows(
            [str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in row]
            for row in rows
        )
        content = text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", code_page]))
    return rng.choice(
        [bytes, bytes, gzip.compress, lambda c: writers.zipped({"a/data": c, "README": "Hello"})]
    )(content)


@pytest.mark.slow
@pytest.mark.parametrize(
    "seeds", [range(start, start + 100) for start in range(0, 400, 100)], ids=str
)
def test_every_combination_reads_the_same(read_text, seeds):
    for seed in seeds:
        data = table_of(read_text(saved(seed), f"seed-{seed}"))
        assert data.index.tz_convert(None).tolist() == TIMES, seed
        assert data["speed"].to_numpy() == pytest.approx(SPEEDS, abs=1e-3), seed
        turn = (data["direction"].to_numpy() - POINTS * 22.5 + 180) % 360 - 180
        assert turn == pytest.approx(0 * turn, abs=0.05), seed
