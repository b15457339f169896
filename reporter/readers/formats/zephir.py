"""ZX (formerly ZephIR) lidars' CSV files."""

from reporter.readers.formats.description import NUMBER, Format

FORMAT = Format(
    "ZX lidar",
    signature=r"(?i)Time and Date\W.*Horizontal Wind Speed \(m/s\) at ",
    # The weather station on the lidar's own lid is no level of the profile.
    renames={r"Met (Wind|Compass|Tilt).*|(Upper|Lower|Pod) (Temp|Humidity).*": ""},
    facts=(rf"Time sync: UTC ?(?P<offset_hours>\+?{NUMBER})",),
    date_order="dmy",
    is_provider=False,
)
