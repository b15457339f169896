"""Does DTU's windkit find our mean speed in our .tab file? Run it where windkit is installed.

Usage: wasp_tab.py FOLDER...   Each is the output of: brief FILE --formats json,tab
"""

import json
import sys
from pathlib import Path

import windkit

errors = []
for folder in map(Path, sys.argv[1:]):
    ours = json.loads((folder / "report.json").read_text())["summary"]["mean_speed"]
    climate = windkit.read_bwc(folder / "report.tab", crs="EPSG:4326")
    theirs = windkit.mean_wind_speed(climate).item()
    errors.append(abs(theirs / ours - 1))
    print(f"{folder}: {ours:.4f} m/s, and {theirs:.4f} in windkit ({errors[-1]:.2%})")
if not errors or max(errors) > 0.01:
    sys.exit("The means differ by over 1%." if errors else __doc__)
