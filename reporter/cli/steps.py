"""Telling someone at a terminal which step a command is on."""

import sys
from collections.abc import Callable
from itertools import count


def numbered_steps(total: int) -> Callable[[str], None]:
    """Give a function that prints each step's title to a terminal. A pipe or a file gets nothing.

    There is no spinner, because its thread would keep the process from using a second core.
    """
    numbers = count(1)

    def step(title: str) -> None:
        if sys.stderr.isatty():
            print(f"Step {next(numbers)} of {total}: {title}", file=sys.stderr, flush=True)

    return step
