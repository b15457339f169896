"""Settings for a process that is ours alone. The Python API leaves its caller's as they are."""

import ctypes
import gc
import os
import sys

# Page layout keeps a million small objects alive, which the default would scan again and again.
_OBJECTS_BETWEEN_COLLECTIONS = 500_000
# glibc's own upper limits. Its first ones have it hand each freed array back to the system, and
# fault the next one in, which slows every fit.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_MALLOC_BYTES = {_M_TRIM_THRESHOLD: 64 * 2**20, _M_MMAP_THRESHOLD: 32 * 2**20}


def tune_process() -> None:
    """Collect garbage rarely, reuse freed memory, and keep numerical libraries to one thread."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, 2, 2)
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        for setting, size in _MALLOC_BYTES.items():
            mallopt(setting, size)
    # Our matrices are too small to gain from threads, which would only slow other workers.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(name, "1")
