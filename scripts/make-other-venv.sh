#!/bin/sh
# Creates an environment for the tests: make-other-venv.sh lowest|newest FOLDER PYTHON
#   lowest  holds each dependency at its declared floor.
#   newest  has the newest Python for which the dependencies install. It looks in conda-forge if
#           micromamba is present, in pyenv and on PATH, and at worst takes PYTHON.
set -eu
kind=$1 folder=$2 usual=$3
venv=$folder/venv
rm -rf "$venv" "$folder"/conda-*
mkdir -p "$folder"

# A Python that is too new for these would otherwise spend minutes on compiling them.
compiled=cryptography,h5py,matplotlib,numpy,pandas,pillow,pyarrow,pydantic-core,python-calamine,scipy

install() {
    python=$1
    shift
    "$python" -m venv --clear "$venv" &&
        "$venv/bin/pip" install --quiet --disable-pip-version-check --prefer-binary \
            --only-binary "$compiled" "$@" --editable '.[test]'
}

minor_of() { "$1" -c 'import sys; print(sys.version_info[1])' 2>/dev/null; }

# Prints a path to Python 3.N, or fails.
find_python() {
    for path in "python3.$1" "$(pyenv root 2>/dev/null)/versions/3.$1".*/bin/python; do
        [ "$(minor_of "$path")" = "$1" ] && echo "$path" && return
    done
    from_conda "$folder/conda-$1" "python=3.$1"
}

from_conda() {
    command -v micromamba >/dev/null &&
        micromamba create -q -y -p "$1" -c conda-forge "$2" >/dev/null 2>&1 && echo "$1/bin/python"
}

install_newest() {
    latest=$(from_conda "$folder/conda-latest" python) || latest=$usual
    top=$( (minor_of "$latest"; minor_of "$usual"; installed_minors) | sort -n | tail -n 1)
    for minor in $(seq "$top" -1 "$(minor_of "$usual")"); do
        if [ "$minor" = "$(minor_of "$latest")" ]; then found=$latest
        else found=$(find_python "$minor") || continue
        fi
        install "$found" >"$folder/install.log" 2>&1 && return
        echo "The dependencies do not install on Python 3.$minor: $(grep ERROR "$folder/install.log" | tail -n 1)"
    done
    install "$usual"
}

installed_minors() {
    pyenv versions --bare 2>/dev/null | sed -n 's/^3\.\([0-9]*\)\.[0-9]*$/\1/p'
    for minor in $(seq 12 25); do minor_of "python3.$minor" || true; done
}

case $folder in /*) ;; *) folder=$PWD/$folder ;; esac
if [ "$kind" = lowest ]; then
    "$usual" scripts/lowest_versions.py >"$folder/lowest.txt"
    install "$usual" --constraint "$folder/lowest.txt"
else
    install_newest
fi
echo "The $kind versions are tested on $("$venv/bin/python" --version)."
