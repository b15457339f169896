"""Jinja2's sandbox and the compiled templates. It loads no heavy library, so it can start early."""

from collections.abc import Callable, Iterator, Mapping
from types import MappingProxyType
from typing import Any

import jinja2
from jinja2.bccache import Bucket
from jinja2.runtime import Context
from jinja2.sandbox import ImmutableSandboxedEnvironment

from reporter.rendering.assets import TEMPLATES
from reporter.rendering.own_texts import EscapeInStyles, OwnTexts

DASH = "–"
_OF_A_REPORT = ("*.css", "*.html", "sections/*.html")


def new_sandbox(loader: jinja2.BaseLoader, is_text: bool) -> "Sandbox":
    """Build an environment with all the settings that decide how a template is compiled."""
    return Sandbox(
        loader=loader,
        autoescape=not is_text,
        trim_blocks=is_text,
        lstrip_blocks=True,
        optimized=False,  # the optimizer takes a quarter of the compile time, for no gain
        finalize=lambda value: DASH if value is None else value,
        extensions=["jinja2.ext.i18n", EscapeInStyles],
        bytecode_cache=_COMPILED[is_text],
    )


def compile_built_in() -> dict[str, bytes]:
    """Compile the built-in templates of a site's report, for another process to `keep_compiled`."""
    environment = new_sandbox(jinja2.FileSystemLoader(TEMPLATES), is_text=False)
    environment.filters = _AnyFilter(environment.filters)
    for path in (path for pattern in _OF_A_REPORT for path in TEMPLATES.glob(pattern)):
        environment.get_template(path.relative_to(TEMPLATES).as_posix())
    return _COMPILED[False].kept


def keep_compiled(compiled: Mapping[str, bytes]) -> None:
    """Use templates that `compile_built_in` gave."""
    _COMPILED[False].kept.update(compiled)


class _AnyFilter(dict[str, Any]):
    """The compiler needs to know of our filters only that they all take the context."""

    def get(self, name: str, default: Any = None) -> Any:
        return super().get(name, jinja2.pass_context(lambda *_: None))


class _Context(Context):
    """Puts the environment's replacements in front of the blocks of every template.

    Jinja2 itself lets a template override only the blocks of the one that it extends, and not
    those of the sections that this includes.
    """

    def __init__(self, environment: "Sandbox", *values: Any, **named: Any) -> None:
        super().__init__(environment, *values, **named)
        for name, block in environment.replacements.items():
            self.blocks[name] = [block, *(b for b in self.blocks.get(name, ()) if b is not block)]


class Sandbox(ImmutableSandboxedEnvironment):
    """The environment of every template, built in or the user's."""

    context_class = _Context
    replacements: Mapping[str, Callable[[Context], Iterator[str]]] = MappingProxyType({})

    def getattr(self, obj: Any, attribute: str) -> Any:
        """Look an attribute up. A user's text goes before a dict's method of the same name."""
        if isinstance(obj, OwnTexts) and (attribute in obj or not hasattr(obj, attribute)):
            return obj.named(attribute)
        return super().getattr(obj, attribute)

    def getitem(self, obj: Any, argument: Any) -> Any:
        """Look an item up. The first release's templates list the checks themselves, and so lack
        the titles of later ones."""
        if isinstance(obj, OwnTexts):
            return obj.named(str(argument))
        checks: Any = self.globals["checks"]
        if isinstance(obj, dict) and "missing-code" in obj and argument in checks.keys() - obj:
            return tuple(checks[argument].values())
        return super().getitem(obj, argument)


class _InMemory(jinja2.BytecodeCache):
    """Compiling takes longer than rendering, and a pass or a preview renders many times."""

    def __init__(self) -> None:
        self.kept: dict[str, bytes] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.bytecode_from_string(self.kept.get(bucket.key, b""))

    def dump_bytecode(self, bucket: Bucket) -> None:
        self.kept[bucket.key] = bucket.bytecode_to_string()


_COMPILED = {True: _InMemory(), False: _InMemory()}
