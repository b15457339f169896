"""Settings for a process that is ours alone. The Python API leaves its caller's as they are."""

import gc
import os

# Page layout keeps a million small objects alive, which the default would scan again and again.
_OBJECTS_BETWEEN_COLLECTIONS = 500_000


def tune_process() -> None:
    """Make garbage collection rarer, and keep numerical libraries to one thread."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, 2, 2)
    # Our matrices are too small to gain from threads, which would only slow other workers.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(name, "1")
