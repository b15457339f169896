"""What is known of a turbine."""

from dataclasses import dataclass

_LEAST_CLEARANCE = 3  # m, between the ground and a blade's tip
# No built rotor takes more than this at its rated power, which bounds a rotor of unknown size.
_MOST_WATTS_PER_SQUARE_METRE = 1000


@dataclass(frozen=True)
class Turbine:
    """A turbine's power curve and size."""

    name: str
    rated_power: float  # kW
    speeds: tuple[float, ...]  # m/s, rising
    powers: tuple[float, ...]  # kW at 1.225 kg/m³; below zero where it draws power on standby
    hub_height: float | None = None
    rotor_diameter: float | None = None
    credit: str | None = None
    is_normalised: bool = False  # given as shares of the rated power
    is_unit_assumed: bool = False
    speed_class: str | None = None  # of IEC 61400, which it was designed for: I, II or III

    def __str__(self) -> str:
        return self.name

    @property
    def lowest_hub(self) -> float:
        """The least hub height in m at which the blades clear the ground."""
        least_area = 1000 * self.rated_power / _MOST_WATTS_PER_SQUARE_METRE
        radius = self.rotor_diameter / 2 if self.rotor_diameter else (least_area / 3.1416) ** 0.5
        return radius + _LEAST_CLEARANCE
