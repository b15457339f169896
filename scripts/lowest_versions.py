"""Prints pip constraints that hold each dependency at the lowest version that we declare."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
for requirement in (*project["dependencies"], *extras["netcdf"], *extras["cluster"]):
    if lowest := re.match(r"([\w.-]+).*?>=([\w.]+)", requirement):
        print(f"{lowest[1]}=={lowest[2]}")
