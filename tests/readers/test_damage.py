"""Damaged, cut-off and oversized files: a result or a clear error, and nothing else."""

import gzip
import json
import random

import pytest

import reporter
from reporter.analysis import describe
from reporter.options import AnalysisOptions
from reporter.readers import limits
from tests.helpers import table_of
from tests.readers import writers
from tests.readers.test_containers import CONTAINERS
from tests.readers.test_formats import CASES
from tests.readers.test_headers import HEADERS
from tests.readers.test_instruments import INSTRUMENTS
from tests.readers.test_layouts import GRID
from tests.readers.test_round_trip import saved

OTHERS = [
    GRID,
    "speed (m/s),count\ncalm,3\n1-3,10\n4-6,60\n7-10,30\n>10,2\n",
    "Site\n55.0 12.0 40.0\n4 1.0 0.0\n 10 70 0 20\n2 1000 0 0 500\n4 0 500 0 500\n6 0 500 0 0\n",
    "time,parameter,value,unit\n"
    + "".join(
        f"2021-01-13 0{hour}:00,{row}\n"
        for hour in range(5)
        for row in ("wind_speed,5.5,m/s", "wind_direction,270,deg")
    ),
    "Direction,0-2 m/s,2-4 m/s,4-6 m/s,Total\n"
    "N,1,9,5,15\nE,2,8,9,19\nS,3,9,9,21\nW,9,9,7,25\nCalm,,,,20\n",
    "speed\n1.5\n2.5\n0\n7\n",
]
LITTER = [
    b'"',
    b",",
    b";",
    b"\n",
    b"\x00",
    b"\xff",
    b"-",
    b":",
    b"9" * 30,
    b"1e999",
    b" ",
    b"#",
    "²".encode(),
]


def damaged(content, rng):
    for _ in range(rng.choice([1, 1, 2, 8])):
        at, span = rng.randrange(len(content) + 1), rng.choice([1, 1, 3, 40])
        content = rng.choice(
            [
                content[:at],
                content[:at] + content[at + span :],
                content[:at] + rng.choice(LITTER) + content[at:],
                content[:at] + rng.randbytes(span) + content[at + span :],
                content[:at] + content[at : at + span] * 3 + content[at:],
            ]
        )
    return content


def survives(read_text, seed):
    rng = random.Random(seed)
    texts = [*(case[1] for case in CASES), *OTHERS * 3]
    content = rng.choice(texts).encode() if rng.random() < 0.6 else saved(seed)
    if seed >= 1000:
        texts = [*(case[1] for case in INSTRUMENTS), *HEADERS.values()]
        is_text = rng.random() < 0.7
        content = rng.choice(texts).encode() if is_text else rng.choice(CONTAINERS)()
    try:
        result = describe(read_text(damaged(content, rng), f"seed-{seed}"), AnalysisOptions())
    except reporter.InputError as error:
        return f"seed-{seed}" in str(error)
    json.dumps(result.to_dict(), allow_nan=False)
    return 0 <= result.summary.mean_speed <= 75


@pytest.mark.parametrize(
    "seeds", [range(start, start + 250) for start in range(0, 1500, 250)], ids=str
)
def test_damaged_files(read_text, seeds):
    assert [seed for seed in seeds if not survives(read_text, seed)] == []


def test_a_cut_off_last_row_is_left_out(read_text):
    record = read_text("time,speed,direction\n2021-01-01 00:00,12.5,90\n2021-01-01 01:00,1")
    assert table_of(record)["speed"].tolist() == [12.5]


def test_a_stray_quotation_mark_swallows_no_rows(read_text):
    rows = [f"2021-01-01 0{hour}:00,5,note\n" for hour in range(9)]
    rows[2], rows[6] = (rows[n].replace("note", '"note') for n in (2, 6))
    with pytest.raises(reporter.InputError, match="quotation mark"):
        read_text("time,speed,remark\n" + "".join(rows))


@pytest.mark.parametrize(
    "pack", [gzip.compress, lambda content: writers.zipped({"a.csv": content})]
)
def test_a_file_that_unpacks_to_too_much_is_refused(read_text, monkeypatch, pack):
    monkeypatch.setattr(limits, "FREELY_UNPACKED", 100_000)
    with pytest.raises(reporter.InputError, match="unpacks to over the limit"):
        read_text(pack(b"0" * 5_000_000))


def test_a_file_over_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)
    with pytest.raises(reporter.InputError, match="limit of 2 GB"):
        reporter.read(tmp_path / "huge.csv")


def test_a_sheet_with_one_far_cell_is_refused(read_text):
    rows = [["time", "speed"], *[[]] * 20_000, [""] * 16_000 + [1]]
    with pytest.raises(reporter.InputError, match="stray cells"):
        read_text(writers.xlsx({"Data": rows}))


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("time,speed" + ",x" * 3000 + "\n2021-01-01 00:00,5" + ",1" * 3000, "columns"),
        ("x" * 1_000_000, "characters"),
        (
            "time,speed\n"
            + "".join(f"{y}-01-01 0{h}:00,5\n" for y in (1800, 2020) for h in range(5)),
            "years",
        ),
    ],
    ids=["columns", "line", "span"],
)
def test_other_limits(read_text, text, limit):
    with pytest.raises(reporter.InputError, match=rf"limit of [\d,]+ {limit}"):
        read_text(text)
