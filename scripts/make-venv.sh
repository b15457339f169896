#!/bin/sh
# Creates .venv with the given Python, or with a newer one if that is too old.
for python in "$1" python3.14 python3.13 python3.12 python3.11; do
    if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
        "$python" -m venv .venv && exit 0
        echo "Python cannot create environments. On Debian or Ubuntu: sudo apt-get install python3-venv" >&2
        exit 1
    fi
done
echo "wind-reporter needs Python 3.11 or newer. Install it, or name it: make PYTHON=/path/to/python" >&2
exit 1
