"""The wind of a given return period, from the peaks of independent storms."""

from dataclasses import dataclass
from math import hypot, log, sqrt

import numpy as np
import pandas as pd

from reporter.model.record import DAY, Floats, Integers

_APART = 2 * DAY
_STORMS_A_YEAR = 5
_METHOD_ERROR = 0.05  # of ln(speed): the tail need not be exponential
_CANDIDATE_SHARE = 0.3  # of the values, which holds far more storms than are fitted


@dataclass(frozen=True, eq=False)
class StormFit:
    """An exponential distribution, fitted to the amounts by which storms passed a threshold."""

    peaks: Floats  # m/s, the strongest first
    threshold: float  # m/s
    years: float  # of values, so that gaps do not lower the rate of storms

    def speed(self, period: float) -> float:
        """Give the speed with a return period of T years: u + σ·ln(λ·T), in m/s.

        The threshold is u, the mean excess over it is σ, and λ storms come in a year. This is
        the peaks-over-threshold method with an exponential tail.
        """
        return self.threshold + self._scale * self._log_storms(period)

    def error(self, period: float) -> float:
        """Give the standard deviation of that speed's logarithm.

        The speed's sampling variance from n storms is σ²·(1 + ln²(λ·T))/n, by the delta method.
        """
        sampling = self._scale * sqrt((1 + self._log_storms(period) ** 2) / len(self.peaks))
        return hypot(sampling / self.speed(period), _METHOD_ERROR)

    @property
    def _scale(self) -> float:
        return float(self.peaks.mean() - self.threshold)

    def _log_storms(self, period: float) -> float:
        return log(len(self.peaks) / self.years * period)


def storm_peaks(seconds: Integers, speeds: Floats) -> Floats:
    """Give the high speeds that no other within two days passes, the strongest first."""
    is_high = speeds >= np.quantile(speeds, 1 - _CANDIDATE_SHARE)
    high = speeds[is_high]
    # Rounded speeds tie, and one storm must give one peak.
    ranked = high - np.linspace(0, 1e-6, len(high))
    series = pd.Series(ranked, pd.DatetimeIndex(seconds[is_high].astype("datetime64[s]")))
    highest = series.rolling(f"{2 * _APART}s", center=True, closed="both").max().to_numpy()
    return np.sort(high[ranked == highest])[::-1]


def fit_storms(seconds: Integers, speeds: Floats, years: float) -> StormFit | None:
    """Fit the strongest storms, five for each year of values, above the next strongest.

    Give None if there are too few, or if half are equal, as at the end of an instrument's range.
    """
    peaks, count = storm_peaks(seconds, speeds), round(_STORMS_A_YEAR * years)
    if len(peaks) <= count or peaks[count // 2] == peaks[0]:
        return None
    return StormFit(peaks[:count], float(peaks[count]), years)
