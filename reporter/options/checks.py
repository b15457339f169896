"""The quality checks and their limits. Lists, titles and options all follow from CHECKS."""

from dataclasses import dataclass

from pydantic import Field

from reporter.options.base import Number, Options


@dataclass(frozen=True)
class Check:
    """One quality check. The functions in quality/ name the check that they apply."""

    name: str
    title: str = ""  # empty for a check that leaves out no speeds
    meaning: str = ""
    flagged_as: str = ""  # completes "Flagged as", for a check that flags a sensor's values
    can_skip: bool = True
    is_fault: bool = False  # of the instrument, which should then be inspected

    @property
    def texts(self) -> list[str]:
        """Those that a report may show, for the catalogue."""
        return [
            *filter(None, (self.title, self.meaning, self.flagged_as, self.name * self.is_fault))
        ]


# In order: a value carries the name of the first check that flags it.
CHECKS = (
    Check("missing-code", "Missing code", "A code such as −999 in place of a speed", "", False),
    Check("excluded", "Excluded", "In a period that was excluded on request", "excluded", False),
    Check("range", "Out of range", "Below zero, or above any real mean speed", "", False),
    Check("provider-flag", "Provider’s flag", "Marked as suspect or wrong in the file",
          "doubtful by the provider"),
    Check("icing", "Icing", "Stopped or slowed in weather near or below freezing", "iced",
          is_fault=True),
    Check("dead", "Dead", "At rest while another anemometer turns, or for weeks", "dead",
          is_fault=True),
    Check("stuck", "Stuck", "Exactly the same for many hours", "stuck", is_fault=True),
    Check("spike", "Spike", "Far above the readings on both sides", "spikes"),
    Check("drift", "Drift", "Out of line with two other sensors", "drifting",
          is_fault=True),
    Check("special-report", "Special report", "Between the routine readings"),
    Check("step-change"),
    Check("barometer"),
    Check("averaging"),
)  # fmt: skip


class Limits(Options):
    """The limits that the checks apply, which the user can set."""

    max_speed: Number = Field(75, gt=0, le=150)  # above a tropical cyclone's 10-minute means
    spike_jump: Number = Field(15, gt=0)
    stuck_hours: Number = Field(24, gt=0)
    dead_days: Number = Field(45, gt=0)
    icing_temperature: Number = Field(2, ge=-30, le=10)
    step_change: Number = Field(0.12, gt=0)
    twin_difference: Number = Field(0.03, gt=0, le=1)  # a lasting change in the ratio of twins
    vane_difference: Number = Field(15, gt=0, le=180)  # degrees
    min_signal_quality: Number = Field(80, ge=0, le=100)  # %, of a lidar's or sodar's own rating
    pressure_jump: Number = Field(15, gt=0)  # hPa within three hours
    min_recovery: Number = Field(0.9, ge=0, le=1)  # of a scheduled report's period
