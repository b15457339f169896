"""What would firm up a verdict, the most pressing step first."""

from collections.abc import Iterator, Sequence

from reporter.analysis.plausibility import is_public
from reporter.analysis.resource.off_grid import WANTED_SHARE
from reporter.analysis.results import Economics, OffGrid, Overview, Use, Verdict
from reporter.messages.advice import Action, action
from reporter.messages.phrases import listed, phrase
from reporter.model.record import MONTHS

_MONTHS = dict(enumerate(map(phrase, MONTHS), 1))
_MONTHS_NAMED = 6
_TALL_MAST, _VERY_TALL_MAST = 40, 60  # m
_LONG_RECORD_DAYS = 5 * 365
_SHELTERED_CALM_SHARE = 0.25
_FAIR_CHANCE = 0.15


def next_steps(
    verdict: Verdict,
    overview: Overview,
    uses: Sequence[Use],
    off_grid: OffGrid | None,
    economics: Economics | None,
    is_corrected: bool,
) -> tuple[Action, ...]:
    """List what would firm up the verdict, the most pressing step first, and then what to do."""
    if verdict.probabilities is None:
        return (action("extend-record" if _is_public(overview) else "keep-measuring"),)
    steps = (*_about_record(verdict, overview), *_about_site(verdict, overview, uses, is_corrected))
    if verdict.decided:
        # One season, uncorrected, is too little to commission a study on.
        is_early = len(verdict.thin_months) > _MONTHS_NAMED and not is_corrected
        buying = _about_buying(verdict, uses, off_grid, economics)
        steps += tuple(step for step in buying if not (is_early and step.code == "assess-fully"))
    return steps or (action("weigh-costs"),)


def _about_record(verdict: Verdict, overview: Overview) -> Iterator[Action]:
    thin = verdict.thin_months
    for note in overview.findings:
        if note.code == "step-change":
            yield action("resolve-break", month=note._facts["month"])
    if overview.record.start is None:
        yield action("get-dates")
    elif thin and _is_public(overview):
        yield action("extend-record")
    elif len(thin) > _MONTHS_NAMED:
        first = next((month for month in thin if (month - 2) % 12 + 1 not in thin), thin[0])
        run = [(first - 1 + ahead) % 12 + 1 for ahead in range(len(thin))]
        if set(run) == set(thin) and len(thin) < len(MONTHS):
            months = phrase("{first} to {last}", first=_MONTHS[first], last=_MONTHS[run[-1]])
            yield action("measure-months", months=months)
        else:
            yield action("measure-year", count=len(thin))
    elif thin:
        yield action("measure-months", months=listed([_MONTHS[month] for month in thin]))


def _about_site(
    verdict: Verdict, overview: Overview, uses: Sequence[Use], is_corrected: bool
) -> Iterator[Action]:
    height = overview.site.height
    is_model = any(file.kind == "model" for file in overview.record.files)
    is_calm = (overview.summary.calm_share or 0) >= _SHELTERED_CALM_SHARE
    planned = [use for use in uses if use.requested] or uses
    hopes_higher = any(_is_hopeful(use) and use.hub_height > height for use in planned)
    is_open = any(use.requested and not use.decided for use in uses)
    is_low = height < (_VERY_TALL_MAST if is_open else _TALL_MAST)
    if is_model:
        yield action("measure-on-site")
    elif (verdict.nearly_idle or is_calm) and all(use.rating == "poor" for use in uses):
        yield action("measure-open-ground" if _is_public(overview) else "check-shelter")
    elif is_low and (hopes_higher if uses else _may_feed_grid(verdict)):
        yield action("measure-higher", height=height)
    is_short = (overview.record.days or 0) < _LONG_RECORD_DAYS
    is_close = is_open or (verdict.borderline and (not uses or any(map(_is_hopeful, uses))))
    if not verdict.provisional and (not verdict.decided or (is_short and is_close)):
        yield action("measure-another-year" if is_corrected else "measure-longer")


def _about_buying(
    verdict: Verdict, uses: Sequence[Use], off_grid: OffGrid | None, economics: Economics | None
) -> Iterator[Action]:
    """The user's own cost and load outweigh the ratings, and the ratings the verdict."""
    pays_back = economics.pays_back if economics else None
    balance = off_grid.balance if off_grid else None
    serves = pays_back or (balance is not None and balance.share_met >= WANTED_SHARE)
    worthy = [use for use in uses if use.rating != "poor"]
    large = [use for use in uses if use.size != "home"]
    may_feed_grid = _may_feed_grid(verdict) or any(map(_is_hopeful, large))
    if uses and not worthy and not serves:
        if not any(map(_is_hopeful, uses)):
            yield action("try-another" if uses[0].use == "own" else "buy-nothing")
    elif pays_back is False:
        yield action("lower-cost")
    elif any(use.rating == "good" and use.decided for use in large) or (
        verdict.label in ("grid-suitable", "excellent") and (worthy or not uses)
    ):
        yield action("assess-fully")
    elif not (verdict.provisional or may_feed_grid or pays_back) and (large or not uses):
        yield action("look-elsewhere")


def _is_public(overview: Overview) -> bool:
    return is_public(overview.record.files)


def _is_hopeful(use: Use) -> bool:
    return 1 - use.probabilities["poor"] >= _FAIR_CHANCE


def _may_feed_grid(verdict: Verdict) -> bool:
    return 1 - (verdict.probabilities or {})["off-grid-only"] >= _FAIR_CHANCE
