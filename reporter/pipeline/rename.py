"""Moving all that belongs to a site or portfolio to a new id.

The moves are noted in the ledger before the first is made, so a pass ends what a kill cut short.
"""

import logging
from dataclasses import replace
from itertools import count
from pathlib import Path

from reporter.config import Config, Scheduled
from reporter.errors import InputError, ReporterError, did_you_mean
from reporter.pipeline.history import last_sent
from reporter.pipeline.lock import state_lock
from reporter.pipeline.recovery import RESTART, orphans
from reporter.store.ledger import Ledger, open_ledger
from reporter.store.observations_file import store_path

log = logging.getLogger(__name__)
_PLAN = ("", "rename")  # the owner and key of its note
_REPLACED = "replaced"


def rename(config: Config, old: str, new: str) -> None:
    """Move the store, the other state, the ledger's rows and the reports of `old` to `new`."""
    for key in (old, new):
        try:
            Scheduled(id=key)
        except ValueError:
            raise InputError(f"{key!r} is no id. Use only letters, digits, '-' and '_'.") from None
    if old == new:
        raise InputError(f"'{old}' is both the old and the new id. Name two different ones.")
    with state_lock(config.state_dir), open_ledger(config.state_dir) as ledger:
        if finish_rename(config, ledger) == (old, new):
            return
        _require_renamable(config, ledger, old, new)
        # What the clients have had under the new id stays; all else of that id gives way.
        kept = [label for label, entry in ledger.reports(new).items() if last_sent(entry)]
        moves = {
            "state": _state_moves(config.state_dir, old, new),
            "output": _output_moves(config.output_dir, ledger, old, new, kept),
        }
        ledger.set_note(*_PLAN, {"old": old, "new": new, "kept": kept, "moves": moves})
        finish_rename(config, ledger)


def finish_rename(config: Config, ledger: Ledger) -> tuple[str, str] | None:
    """Carry out the renaming that the ledger has noted, if any, and give its old and new id."""
    if not (plan := ledger.note(*_PLAN)):
        return None
    old, new = plan["old"], plan["new"]
    for root, kind in ((config.state_dir, "state"), (config.output_dir, "output")):
        for source, target in plan["moves"][kind]:
            _move(root / source, root / target)
        if any(_REPLACED in Path(target).parts for _, target in plan["moves"][kind]):
            where = root / _REPLACED if kind == "state" else root / new / _REPLACED
            log.info(f"What both ids had is kept from one of them. The other's is in {where}.")
    if (folder := config.output_dir / old).is_dir() and not any(folder.iterdir()):
        folder.rmdir()
    with ledger.transaction():
        ledger.rename(old, new, plan["kept"])
        _rename_member(ledger, old, new)
        ledger.set_note(*_PLAN, None)
    log.info(f"Renamed {old} to {new}.")
    return old, new


def _rename_member(ledger: Ledger, old: str, new: str) -> None:
    """A portfolio's reports note by id what each site had, to be reissued when the rest comes."""
    for entry in [each for own in ledger.sites() for each in ledger.reports(own.id).values()]:
        renamed = {
            key: {new if site == old else site: had for site, had in entry.details[key].items()}
            for key in ("arrivals", "seen")
            if old in entry.details.get(key, ())
        }
        if renamed:
            ledger.put(replace(entry, details=entry.details | renamed))


def _require_renamable(config: Config, ledger: Ledger, old: str, new: str) -> None:
    def is_used(key: str) -> bool:
        has_rows = (state := ledger.site(key)) and (state.newest or ledger.reports(key))
        has_reports = any((config.output_dir / key).glob("*"))
        return bool(has_rows or has_reports or _state_paths(config.state_dir, key))

    if not (is_used(old) or ledger.site(old)):
        known = {*orphans(config), *(state.id for state in ledger.sites())}
        hint = did_you_mean(old, sorted(known)) if known else "Check --config."
        raise InputError(f"Nothing is stored under '{old}' in {config.state_dir}. {hint}")
    if {old, new} <= {each.id for each in config.named(None)}:
        raise InputError(f"The config has both '{old}' and '{new}'. Take '{old}' out of it first.")
    began_beside = old in (ledger.note(new, RESTART) or {}).get("beside", [])
    if is_used(new) and not began_beside:
        raise InputError(
            f"'{new}' has data or reports of its own, so nothing was moved. Choose another id, or "
            f"rename '{new}' first."
        )


def _state_paths(state_dir: Path, key: str) -> list[Path]:
    """The store, and each folder such as references/KEY. Copies of older formats stay."""
    store = store_path(state_dir, key)
    kinds = [p for p in state_dir.iterdir() if not p.name.startswith(("format-", _REPLACED))]
    folders = sorted(kind / key for kind in kinds if (kind / key).is_dir())
    return [path.relative_to(state_dir) for path in (store, *folders) if path.exists()]


def _state_moves(state_dir: Path, old: str, new: str) -> list[tuple[str, str]]:
    aside = _unused(state_dir, Path(_REPLACED, new))
    moves = [(path, aside / path) for path in _state_paths(state_dir, new)]
    for path in _state_paths(state_dir, old):
        moves.append((path, path.with_name(new + path.name.removeprefix(old))))
    return [(str(source), str(target)) for source, target in moves]


def _output_moves(
    output_dir: Path, ledger: Ledger, old: str, new: str, kept: list[str]
) -> list[tuple[str, str]]:
    if not (output_dir / new).exists():
        return [(old, new)]
    olds, news = ({path.name for path in (output_dir / key).glob("*")} for key in (old, new))
    giving_way = (news & (olds | ledger.reports(new).keys())) - {*kept}
    aside = _unused(output_dir, Path(new, _REPLACED))
    moves = [(Path(new, name), aside / name) for name in sorted(giving_way - {_REPLACED})]
    for name in sorted(olds):
        is_taken = name in kept or name == _REPLACED
        moves.append((Path(old, name), aside / name if is_taken else Path(new, name)))
    return [(str(source), str(target)) for source, target in moves]


def _unused(root: Path, folder: Path) -> Path:
    return next(path for n in count(1) if not (root / (path := folder / str(n))).exists())


def _move(source: Path, target: Path) -> None:
    """Each move was planned onto a free name, so one whose target is there has been made."""
    if target.exists() or not source.exists():
        return
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        source.rename(target)
    except OSError as error:
        raise ReporterError(
            f"{source}: cannot be moved to {target} ({error.strerror}). Check that both folders "
            "can be written to, and give the command again. Nothing is lost."
        ) from error
