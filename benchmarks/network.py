"""Many sites as whole processes: a month-end with one worker and with two, and an idle pass."""

import shutil
import tempfile
from pathlib import Path

from processes import REPORTER, conclude, measured, simulate

THREE_YEARS, ONE_MONTH = 26_304, 744


def network(folder: Path, sites: int, rows: int, formats: str = "pdf,html,json") -> Path:
    folder.mkdir()
    for number in range(sites):
        simulate(folder / f"s{number}.csv", rows, seed=number)
    (config := folder / "config.toml").write_text(
        f'[defaults]\nheight = 10\nstale_days = 99\nformats = "{formats}"\n'
        'source = { type = "files", path = "{id}.csv" }\n'
        + "".join(f'[[sites]]\nid = "s{number}"\n' for number in range(sites))
    )
    return config


def one_pass(name: str, config: Path, workers: int = 1, repeats: int = 1) -> tuple[float, float]:
    options = ("--config", config, "--as-of", "2021-01-02", "--workers", workers)
    seconds, size = measured(*REPORTER, "run", *options, repeats=repeats)
    print(f"{name:44}{seconds:7.1f} s {size:6.0f} MB", flush=True)
    return seconds, size


def megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*.*")) / 1e6


def main(folder: Path) -> None:
    one = one_pass("1 site", network(folder / "one", 1, THREE_YEARS))
    ten = one_pass("10 sites", network(folder / "ten", 10, THREE_YEARS))
    shutil.copytree(network(folder / "alone", 100, THREE_YEARS).parent, folder / "pair")
    alone = one_pass("100 sites", folder / "alone/config.toml")
    pair = one_pass("100 sites, 2 workers", folder / "pair/config.toml", workers=2)
    stores, reports = (megabytes(folder / "pair" / part) / 100 for part in ("state", "output"))
    print(f"A site has {stores:.2f} MB stored, and {reports:.2f} MB in each report.")
    many = network(folder / "many", 1000, ONE_MONTH, "json")
    one_pass("1,000 new sites of a month, JSON, 2 workers", many, workers=2)
    idle = one_pass("1,000 sites, nothing new or due", many, repeats=3)
    conclude(
        {
            "flat memory": max(alone[1], pair[1]) <= 1.2 * ten[1],
            "throughput": alone[0] >= 1.5 * pair[0],
            "idle pass": idle[0] < one[0],
        }
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
