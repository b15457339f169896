"""What headings and compass points say, in several scripts."""

import pytest

from reporter.model.units import units_named
from reporter.readers.channels.directions import read_directions
from reporter.readers.headings import height_named, role_of
from reporter.readers.tables.cells import cells_of

ROLES = {
    "speed": ["風速(m/s)", "10分钟平均风速", "풍속(m/s)", "Скорость ветра, м/с", "Швидкість вітру"],
    "direction": ["風向", "风向(°)", "풍향(16방위)", "Направление ветра", "Напрям вітру"],
    "date": ["年月日時", "日期", "일시", "Дата"],
    "clock": ["時刻", "时间", "Местное время"],
    "year": ["年", "Год"],
    "temperature": ["気温(℃)", "기온(°C)", "Температура воздуха"],
    None: ["最大瞬間風速", "极大风速", "최대 풍속", "Порывы ветра", "露点温度", "日照時間"],
}


@pytest.mark.parametrize(("role", "names"), ROLES.items())
def test_headings_in_other_scripts(role, names):
    assert [role_of(name) for name in names] == [role] * len(names)


def test_units_and_heights_in_other_scripts():
    assert [height_named(name) for name in ("70米风速", "Скорость на 40 м, м/с")] == [70, 40]
    spellings = ("Скорость, км/ч", "Скорость, м/с", "风速(米/秒)", "miles-per-hour")
    assert [units_named(name) for name in spellings] == [{"km/h"}, {"m/s"}, {"m/s"}, {"mph"}]


@pytest.mark.parametrize(
    "points",
    [
        ["北", "北北東", "南東", "西南西"],
        ["北风", "东北偏北", "东南", "西南偏西"],
        ["북", "북북동", "남동", "서남서"],
        ["С", "ССВ", "ЮВ", "ЗЮЗ"],
        ["Северный", "Ветер, дующий с северо-северо-востока", "Юго-восточный", "западо-юго-запад"],
    ],
)
def test_compass_points_in_other_scripts(points):
    assert read_directions(cells_of(points), "")[0].tolist() == [0, 22.5, 135, 247.5]
