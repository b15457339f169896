"""A user's program, written for the first release: python program.py STATION.csv FOLDER."""

import json
import sys
from pathlib import Path

import pandas as pd

import reporter

source, folder = Path(sys.argv[1]), sys.argv[2]
record = reporter.read(source, name="Harbour", units="m/s", height=20, timezone="Europe/Istanbul")
result = reporter.analyse(
    record,
    air_density=1.2,
    limits={"max_speed": 60},
    weibull_method="moments",
    turbine="NPS100C-24",
    hub_height=40,
    shear=0.2,
    losses=0.15,
)
paths = reporter.render(result, folder, formats=["html", "json", "xlsx", "tab"], layout="summary")
monthly = pd.DataFrame(result.to_dict()["monthly"])
(turbine,) = result.energy.turbines

try:
    reporter.read([source.with_name("absent.csv")])
    refusal = None
except reporter.ReporterError as error:
    refusal = isinstance(error, reporter.InputError)

answers = {
    "version": reporter.__version__,
    "site": [result.site.name, result.site.height, result.site.timezone],
    "valid": result.record.valid,
    "column": result.record.files[0].columns["speed"],
    "mean_speed": result.summary.mean_speed,
    "power_density": result.summary.power_density,
    "verdict": result.verdict.label,
    "weibull_method": result.weibull.method,
    "has_weibull_fit": any(fit.distribution == "weibull" for fit in result.fits),
    "net_share": turbine.p50_kwh / turbine.gross_kwh,
    "months": monthly["month"].tolist(),
    "files": {kind: path.name for kind, path in paths.items() if path.stat().st_size},
    "refused_as_input": refusal,
}
print(json.dumps(answers))
