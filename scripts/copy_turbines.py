"""Rebuilds reporter/turbines/library.json from an installed `turbine-models`.

The curves are bundled so that a site's yield does not change with another package's version.
"""

import json
import re
from importlib.metadata import distribution
from pathlib import Path

import pandas as pd
import yaml

TARGET = Path(__file__).parent.parent / "reporter" / "turbines"
NORMALISED_KW = 1000
PACKAGE = distribution("turbine-models")


def number(value):
    """The tallest tower, where a range is offered."""
    value = max(value) if isinstance(value, list) else value
    return value if isinstance(value, int | float) else None


def speed_class(text) -> str | None:
    """The numeral of an IEC class such as "SWT II", "IIIa" or "1B"."""
    found = re.search(r"\b(I{1,3}|1)[ABab]?\b", str(text))
    return found and found[1].replace("1", "I")


def entry(curve_file: Path, spec: dict) -> dict:
    table = pd.read_csv(curve_file)
    unit = "kW" if "Power [kW]" in table else "-"
    table = table[["Wind Speed [m/s]", f"Power [{unit}]"]].dropna().astype(float)
    table = table.drop_duplicates("Wind Speed [m/s]").sort_values("Wind Speed [m/s]")
    speeds, powers = table.to_numpy().T
    rated = number(spec.get("rated_power")) or (powers.max() if unit == "kW" else NORMALISED_KW)
    return {
        "name": curve_file.stem,
        "rated_power": rated,
        "hub_height": number(spec.get("hub_height")),
        "rotor_diameter": number(spec.get("rotor_diameter")),
        "speed_class": speed_class(spec.get("iec_class")),
        "is_normalised": unit == "-",
        "speeds": speeds.round(4).tolist(),
        "powers": (powers * (1 if unit == "kW" else rated)).round(4).tolist(),
    }


def main() -> None:
    root = Path(PACKAGE.locate_file("turbine_models"))
    specs = {path.stem: yaml.safe_load(path.read_text()) for path in root.glob("specs/*/*.yaml")}
    entries = [entry(path, specs.get(path.stem, {})) for path in sorted(root.glob("data/*/*.csv"))]
    lines = ",\n".join(json.dumps(each, separators=(",", ":")) for each in entries)
    (TARGET / "library.json").write_text(f"[\n{lines}\n]\n")
    origin = f"library.json holds the power curves of NREL's turbine-models {PACKAGE.version}.\n\n"
    (TARGET / "LICENSE.txt").write_text(origin + PACKAGE.read_text("licenses/LICENSE.txt"))


if __name__ == "__main__":
    main()
