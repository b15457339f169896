"""One report as a whole process: beside plain_report.py, at ten times the rows, and --help.

Usage: report.py [RECORD.csv]   (ten years of hourly time and speed; simulated by default)
"""

import compileall
import sys
import tempfile
from pathlib import Path

import numpy as np
from processes import REPORTER, conclude, measured, simulate

import reporter
from reporter.system.second_core import SWITCH

DECADE = 87_672
ROUNDS = 9
CORE = "import jinja2, matplotlib.figure, pandas, scipy.stats, weasyprint"


def main(folder: Path, given: list[str]) -> None:
    def shown(name: str, *command: object, repeats: int = 1) -> tuple[float, float]:
        seconds, size = measured(*command, repeats=repeats)
        print(f"{name:44}{seconds:7.2f} s {size:6.0f} MB", flush=True)
        return seconds, size

    def brief(name: str, record: object, *more: str, repeats: int = 1) -> tuple[float, float]:
        return shown(name, *REPORTER, "brief", record, "--out", folder, *more, repeats=repeats)

    compileall.compile_dir(Path(reporter.__file__).parent, quiet=1)  # as installing it would
    decade = simulate(folder / "decade.csv", DECADE)
    record, yardstick = given[0] if given else decade, Path(__file__).with_name("plain_report.py")
    report = (*REPORTER, "brief", record, "--out", folder)
    commands = {
        "plain_report.py": (sys.executable, yardstick, record, folder / "p.pdf"),
        "PDF, HTML and JSON": report,
        "The standard layout": (*report, "--layout", "standard"),
        "PDF, HTML and JSON on one core": ("env", f"{SWITCH}=1", *report),
    }
    # In turns, since a shared machine's speed changes from minute to minute.
    rounds = np.array([[measured(*each) for each in commands.values()] for _ in range(ROUNDS)])
    times, sizes = rounds[..., 0], rounds[..., 1].max(axis=0)
    shares = times / times[:, :1]
    for name, own, size, share in zip(commands, times.T, sizes, shares.T, strict=True):
        spread = f"{np.median(share):.2f} ({share.min():.2f} to {share.max():.2f})"
        print(f"{name:44}{np.median(own):7.2f} s {size:6.0f} MB  {spread}", flush=True)
    _, full, standard, _ = np.median(shares, axis=0)
    brief("JSON alone", record, "--formats", "json", repeats=3)
    imports = shown("Importing the five core libraries", sys.executable, "-c", CORE, repeats=5)
    helping = shown("--help", *REPORTER, "--help", repeats=5)
    small = brief("Simulated: 10 years, hourly", decade)
    century = brief("Simulated: 100 years, hourly", simulate(folder / "long.csv", 10 * DECADE))
    fine = simulate(folder / "fine.csv", 10 * DECADE, "10min", decimals=3)
    dense = brief("Simulated: 17 years, every 10 minutes", fine)
    conclude(
        {
            "the full report's time": full <= 0.24,
            "the standard report's time": standard <= 0.15,
            "500 MB": sizes[1:].max() < 500,
            "--help": helping[0] <= imports[0] / 5,
            "growth": all(big[i] <= 10 * small[i] for big in (century, dense) for i in (0, 1)),
            "1 GB": dense[1] < 1000,
        }
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), sys.argv[1:])
