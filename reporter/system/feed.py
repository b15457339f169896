"""Handing values to work that has already started on the second core."""

import os
import pickle
from contextlib import suppress
from typing import Any


class Feed:
    """A list that this process appends to, and that a copy forked after its creation can read.

    This process keeps the values too, so that it can do the work of a copy that fails.
    """

    def __init__(self) -> None:
        reading, self._writing = os.pipe()
        self._pipe, self._values = os.fdopen(reading, "rb"), list[Any]()

    def detach(self) -> None:
        """Leave the reading to the copy, once it is forked. Then its end cannot block `append`."""
        self._pipe.close()

    def append(self, value: object) -> None:
        """Hand a value over. This may wait for the copy to read earlier ones."""
        self._values.append(value)
        unsent = memoryview(pickle.dumps(value, pickle.HIGHEST_PROTOCOL))
        with suppress(BrokenPipeError):
            while unsent:
                unsent = unsent[os.write(self._writing, unsent) :]

    def __getitem__(self, index: int) -> Any:
        """Give a value by its place. The copy waits for it."""
        while len(self._values) <= index:
            self._values.append(pickle.load(self._pipe))
        return self._values[index]

    def close(self) -> None:
        """Close both ends of the pipe."""
        self._pipe.close()
        os.close(self._writing)
