"""Finding wrong names in a user's templates, also in the branches that a trial render misses."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import jinja2
from jinja2 import nodes

from reporter.analysis.portfolio import Portfolio
from reporter.analysis.results import Assessment
from reporter.analysis.series import IntervalMean
from reporter.errors import did_you_mean
from reporter.rendering.glossary import Term, meanings, terms
from reporter.rendering.hiding import FRAME, block_ids
from reporter.rendering.index import Index
from reporter.rendering.templating import Templates, nearest
from reporter.system.encoding import decode

Scope = dict[str, Term | None]

_FILLED_FROM: dict[str, type] = {"portfolio": Portfolio, "index.html": Index}
_JINJAS_OWN = ("loop", "caller", "varargs", "kwargs", "self", "super")
_GUARDS = ("defined", "undefined", "default", "d")
_KEEPING_ITEMS = ("selectattr", "rejectattr", "sort", "reverse", "list", "select")
_SERIES, _INTERVALS = Term("", "The series"), ("hourly", "daily", "monthly")
_PICKING_ONE = ("first", "last", "min", "max")


def wrong_names(templates: Templates, charts: Collection[str]) -> list[str]:
    """List the unknown names in the user's templates, each with its file, line and remedy."""
    folder, environment = templates.own, templates.environment(is_text=False)
    if folder is None:
        return []
    trees, found = {}, []
    for path in sorted(
        p for p in folder.rglob("*") if _is_template(p.relative_to(folder).as_posix())
    ):
        try:
            trees[path] = environment.parse(path.read_text(encoding="utf-8-sig"))
        except jinja2.TemplateSyntaxError as error:
            found.append(
                f"{path}, line {error.lineno}: {str(error.message).rstrip('.')}. Correct it."
            )
        except (OSError, UnicodeError):
            found.append(f"{path}: this cannot be read as UTF-8. Save it in that encoding.")
    # An included template sees its includer's names, so a name set anywhere counts everywhere.
    names = [
        *environment.globals,
        *_JINJAS_OWN,
        *(n.split("(")[0] for n in meanings()["templates"]),
    ]
    scope: Scope = dict.fromkeys([*names, *(n for tree in trees.values() for n in _set_in(tree))])
    reader = _Reader(environment, charts)
    for path, tree in trees.items():
        kind = _FILLED_FROM.get(path.relative_to(folder).parts[0], Assessment)
        own = scope | {"series": _SERIES} | terms(kind) | dict.fromkeys(_set_in(tree))
        found += [f"{path}, line {line}: {cause}" for line, cause in reader.faults(tree, own)]
    return list(dict.fromkeys(found))


def stray_blocks(folder: Path | None) -> list[str]:
    """List the blocks of the user's pages that replace nothing, which Jinja2 passes over."""
    found = []
    for name in ("report.html", "portfolio/report.html"):
        if not (folder and (path := folder / name).is_file()):
            continue
        try:
            tree = jinja2.Environment(extensions=["jinja2.ext.i18n"]).parse(
                decode(path.read_bytes())
            )
        except jinja2.TemplateSyntaxError:
            continue  # rendering reports it
        known = [*FRAME, *block_ids(folder, name != "report.html", without=name)]
        found += [
            f"{path}, line {block.lineno}: no table or figure has the id '{block.name}', so this "
            f"block is not shown. {did_you_mean(block.name, known)}"
            for block in tree.body
            if tree.find(nodes.Extends)
            and isinstance(block, nodes.Block)
            and block.name not in known
        ]
    return found


def _is_template(name: str) -> bool:
    """Not a font's licence, nor a report that was written into the folder."""
    folder, _, file = name.rpartition("/")
    if folder.endswith("mail"):
        return file.endswith((".html", ".txt"))
    return (
        folder in ("", "sections", "portfolio") and file.endswith(".html") and file[0] not in ".~"
    )


def _set_in(tree: nodes.Template) -> Iterator[str]:
    yield from (name.name for name in tree.find_all(nodes.Name) if name.ctx != "load")
    yield from (macro.name for macro in tree.find_all(nodes.Macro))
    yield from (each.target for each in tree.find_all(nodes.Import))
    for each in tree.find_all(nodes.FromImport):
        yield from (name if isinstance(name, str) else name[1] for name in each.names)


@dataclass(frozen=True)
class _Reader:
    environment: jinja2.Environment
    charts: Collection[str]

    def faults(self, node: nodes.Node, scope: Scope) -> Iterator[tuple[int, str]]:
        if isinstance(node, nodes.If | nodes.CondExpr):
            tests = [node.test, *node.test.find_all(nodes.Test)]
            guarded = (t.node for t in tests if isinstance(t, nodes.Test) and t.name in _GUARDS)
            scope = dict.fromkeys(n.name for n in guarded if isinstance(n, nodes.Name)) | scope
        if isinstance(node, nodes.Filter | nodes.Test) and node.name in _GUARDS:
            return
        if cause := self._cause(node, scope):
            yield node.lineno, cause
        inner = scope
        if isinstance(node, nodes.For) and isinstance(node.target, nodes.Name):
            inner = scope | {node.target.name: _item(_term(node.iter, scope))}
        for child in node.iter_child_nodes():
            is_source = isinstance(node, nodes.For) and child is node.iter
            yield from self.faults(child, scope if is_source else inner)
        if isinstance(node, nodes.Assign) and isinstance(node.target, nodes.Name):
            scope[node.target.name] = None

    def _cause(self, node: nodes.Node, scope: Scope) -> str | None:
        environment = self.environment
        match node:
            case nodes.Name(name=name):
                return _unknown("variable", name, scope)
            case nodes.Filter(name=name):
                return _unknown("filter", name, environment.filters)
            case nodes.Test(name=name):
                return _unknown("test", name, environment.tests)
            case nodes.Getattr(node=owner, attr=key) if not hasattr(dict, key):
                if isinstance(owner, nodes.Name) and owner.name == "report":
                    return _unknown("key", key, meanings()["report"])
                if _is_series(owner, scope):
                    return _unknown("series", key, dict.fromkeys(_INTERVALS))
                if (term := _term(owner, scope)) and term.kind and not term.is_list:
                    return _unknown("key", key, terms(term.kind))
            case nodes.Call(
                node=nodes.Name(name="chart") | nodes.Getattr(attr="figure"),
                args=[nodes.Const(value=name)],
            ):
                return _unknown("chart", name, dict.fromkeys(self.charts))
            case (
                nodes.Include(template=nodes.Const(value=name), ignore_missing=False)
                | nodes.Import(template=nodes.Const(value=name))
                | nodes.Extends(template=nodes.Const(value=name))
            ):
                return _unknown("template", name, dict.fromkeys(environment.list_templates()))
        return None


def _unknown(what: str, name: str, known: Mapping[str, object]) -> str | None:
    return None if name in known else f"there is no {what} '{name}'. {nearest(name, known)}"


def _term(node: nodes.Node | None, scope: Scope) -> Term | None:
    """What an expression stands for, where that can be told."""
    match node:
        case nodes.Name(name=name):
            return scope.get(name)
        case nodes.Getattr(node=owner) if _is_series(owner, scope):
            return Term("", "", IntervalMean, is_list=True)
        case nodes.Getattr(node=owner, attr=key):
            term = _term(owner, scope)
            return terms(term.kind).get(key) if term and term.kind and not term.is_list else None
        case nodes.Getitem(node=owner, arg=place):
            term = _term(owner, scope)
            return term if isinstance(place, nodes.Slice) else _item(term)
        case nodes.Filter(node=owner, name=name) if name in _KEEPING_ITEMS:
            return _term(owner, scope)
        case nodes.Filter(node=owner, name=name) if name in _PICKING_ONE:
            return _item(_term(owner, scope))
    return None


def _is_series(node: nodes.Node, scope: Scope) -> bool:
    return isinstance(node, nodes.Name) and scope.get(node.name) is _SERIES


def _item(term: Term | None) -> Term | None:
    return replace(term, is_list=False) if term and term.is_list else None
