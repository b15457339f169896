"""What a column's values show about its role, from rows that are spread over the file.

Each test holds on a calm day and in a steady wind too, so that a site's daily files are read alike.
What only a long record can show is left to the quality checks.
"""

import re
from functools import cached_property

import numpy as np

from reporter.model.record import Floats
from reporter.readers.channels.directions import is_compass_point
from reporter.readers.tables.rows import WHITESPACE, rejoin_stamp, split_line
from reporter.readers.tables.table import Table

_ROWS = 300
_ENOUGH = 6  # values
_EMPTY = re.compile(r"(?i)[-–—./*?_ ]*|#?n/?a|nan|null|none|mm?|-?9{3,}(\.[09]+)?")


class Sample:
    """Up to 300 of a table's rows, which are split only when a test needs them."""

    def __init__(self, table: Table) -> None:
        self._table = table

    def cells(self, column: int) -> list[str]:
        """Give the column's cells, without the empty ones and the codes for 'missing'."""
        return [cell for cell in self._column(column) if not _EMPTY.fullmatch(cell)]

    def numbers(self, column: int) -> Floats:
        """Give a number or NaN for each row."""
        values = np.array([_number(cell) for cell in self._column(column)], dtype=float)
        return np.where(np.abs(values) < 900, values, np.nan)

    def holds_compass_points(self, column: int) -> bool:
        """Tell whether the cells are points such as 'NNE', apart from calms."""
        cells = self.cells(column)
        texts = {cell for cell in cells if not cell[-1].isdigit()}
        points = set(filter(is_compass_point, texts))
        return sum(cell in points for cell in cells) > sum(cell not in texts for cell in cells)

    def holds_numbers(self, column: int) -> bool:
        """Tell whether most of the filled cells have a digit."""
        cells = self.cells(column)
        return 2 * sum(any(map(str.isdigit, cell)) for cell in cells) >= len(cells)

    def spans_compass(self, column: int, share: float = 0.3) -> bool:
        """Tell whether a share of the values lie over 150 and none over 360, as no speeds do."""
        values = self.numbers(column)
        values = values[values >= 0]
        return bool(
            len(values) >= _ENOUGH and values.max() <= 360 and np.mean(values > 150) > share
        )

    def statistic_of(self, column: int, mean: int) -> str | None:
        """Tell which statistic of a mean speed a column is: "std", "max", "min" or none.

        A deviation is a small share of its mean, and a gust is never below it.
        """
        values, means = self.numbers(column), self.numbers(mean)
        is_known = (means > 0) & (values > 0)
        if is_known.sum() < _ENOUGH:
            return None
        low, usual, high = np.quantile(values[is_known] / means[is_known], [0.02, 0.5, 0.98])
        if usual < 0.35:
            return "std"
        if usual < 0.8 and high <= 1:
            return "min"
        return "max" if low >= 1 and usual > 1.15 else None

    def is_deviation(self, column: int, mean: int) -> bool:
        """Tell a deviation by its values alone: from a stopped cup, and from another unit."""
        if self.statistic_of(column, mean) != "std":
            return False
        values, means = self.numbers(column), self.numbers(mean)
        is_known = (means > 0) & (values > 0)
        values, means = values[is_known], means[is_known]
        is_converted = any(np.allclose(values, means / by, 0.01, 0.06) for by in (3.6, 10))
        return not is_converted and bool(np.ptp(np.quantile(values, [0.3, 0.7])) > 0)

    def usual_ratio(self, column: int, other: int) -> float:
        """Give the median ratio of two speeds where both cups turn, or 1 if too few rows tell."""
        values, others = self.numbers(column), self.numbers(other)
        is_known = (values > 0.5) & (others > 0.5)
        if is_known.sum() < 4 * _ENOUGH:
            return 1
        return float(np.median(values[is_known] / others[is_known]))

    def follows(self, column: int, speed: int) -> bool:
        """Tell whether a column rises and falls with a speed, and is of about its size."""
        values, speeds = self.numbers(column), self.numbers(speed)
        is_known = (values > 0) & (speeds > 0)
        values, speeds = values[is_known], speeds[is_known]
        if len(values) < 4 * _ENOUGH or not (np.ptp(values) and np.ptp(speeds)):
            return False
        return bool(
            np.corrcoef(values, speeds)[0, 1] > 0.85 and 0.5 < np.median(values / speeds) < 2
        )

    def _column(self, column: int) -> list[str]:
        return [row[column].strip()[:60] if column < len(row) else "" for row in self._rows]

    @cached_property
    def _rows(self) -> list[list[str]]:
        table, start = self._table, 0
        text = table.text
        for _ in range(table.body_start):
            start = text.find("\n", start) + 1 or len(text)
        lines, stride = [], (len(text) - start) // _ROWS
        while start < len(text):
            end = text.find("\n", start) + 1 or len(text)
            lines.append(text[start:end].rstrip("\n"))
            start = text.find("\n", max(end - 1, start + stride)) + 1 or len(text)
        rows = [split_line(line, table.separator) for line in lines if not line.startswith("#")]
        if table.separator == WHITESPACE:
            return [rejoin_stamp(row) if len(row) > len(table.names) else row for row in rows]
        return rows


def _number(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return np.nan
