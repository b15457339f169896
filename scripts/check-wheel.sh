#!/bin/sh
# Builds the wheel, installs it outside the checkout and runs the demo there.
set -eu
python=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$python" -m build --outdir "$scratch/dist" . >"$scratch/build.log" 2>&1 || { cat "$scratch/build.log"; exit 1; }
"$python" -m venv "$scratch/venv"
cd "$scratch"
venv/bin/pip install --quiet --disable-pip-version-check dist/*.whl
venv/bin/wind-reporter demo
test "$(head -c 4 output/chicago-ohare/2017-12/report.pdf)" = "%PDF"
