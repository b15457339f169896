"""What would firm up a verdict, the most pressing step first."""

from collections.abc import Iterator

from reporter.analysis.results import Overview, Verdict
from reporter.messages.advice import Action, action
from reporter.messages.phrases import listed, phrase
from reporter.model.record import MONTHS

_MONTHS = dict(enumerate(map(phrase, MONTHS), 1))
_MONTHS_NAMED = 6
_TALL_MAST = 40  # m
_LONG_RECORD_DAYS = 5 * 365
_SHELTERED_CALM_SHARE = 0.25
_FAIR_CHANCE = 0.15


def next_steps(verdict: Verdict, overview: Overview) -> tuple[Action, ...]:
    """List what would firm up the verdict, the most pressing step first."""
    if verdict.probabilities is None:
        return (action("keep-measuring"),)
    steps = (*_about_record(verdict, overview), *_about_site(verdict, overview))
    return steps or (action("weigh-costs"),)


def _about_record(verdict: Verdict, overview: Overview) -> Iterator[Action]:
    thin = verdict.thin_months
    for note in overview.findings:
        if note.code == "step-change":
            yield action("resolve-break", month=note._facts["month"])
    if overview.record.start is None:
        yield action("get-dates")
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


def _about_site(verdict: Verdict, overview: Overview) -> Iterator[Action]:
    height = overview.site.height
    is_model = any(file.kind == "model" for file in overview.record.files)
    is_hopeful = 1 - (verdict.probabilities or {})["off-grid-only"] >= _FAIR_CHANCE
    is_calm = (overview.summary.calm_share or 0) >= _SHELTERED_CALM_SHARE
    if is_model:
        yield action("measure-on-site")
    elif verdict.nearly_idle or is_calm:
        yield action("check-shelter")
    elif is_hopeful and height < _TALL_MAST:
        yield action("measure-higher", height=height)
    days = overview.record.days
    if verdict.borderline and not verdict.provisional and days and days < _LONG_RECORD_DAYS:
        yield action("measure-longer")
    if verdict.label in ("grid-suitable", "excellent"):
        yield action("assess-fully")
    elif not is_hopeful and not verdict.provisional:
        yield action("look-elsewhere")
