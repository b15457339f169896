"""Reading the lists of released names, and finding those names in JSON."""

from pathlib import Path

HERE = Path(__file__).parent


def listed(name):
    """The names in each group of a list. A blank line ends a group, and a colon its title."""
    blocks = (block.partition(":") for block in (HERE / name).read_text().split("\n\n"))
    return {group: set(names.split()) for group, _, names in blocks}


def entries(data, path=""):
    """Every key's path with its value, such as ("fits[].status", "ok")."""
    if isinstance(data, dict):
        for key, value in data.items():
            own = f"{path}.{key}" if path else key
            yield own, value
            yield from entries(value, own)
    elif isinstance(data, list):
        for item in data:
            yield from entries(item, f"{path}[]")


def key_paths(data):
    return {path for path, _ in entries(data)}
