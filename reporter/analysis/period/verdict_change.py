"""How a report's verdict compares with the last one that was sent, and why it differs."""

from collections.abc import Callable, Iterator
from math import isclose

from reporter.analysis.results import EarlierVerdict, Measured, Verdict
from reporter.model.request import ReportRequest, SentVerdict

_SAME = 0.005  # a later month's checks can flag a few earlier values


def compare_with_sent(
    request: ReportRequest,
    verdict: Verdict,
    before: Verdict | None,
    height: float,
    measured_until: Callable[[float], Measured],
) -> tuple[EarlierVerdict | None, tuple[str, ...]]:
    """Give the verdict to compare with, and the causes if this one has another label.

    `before` is the verdict that today's data and settings give at the period's start. It stands
    in only if no report was sent, since the reader may have been told something else.
    """
    is_wind = before is not None and before.label != verdict.label
    differing = [each for each in request.sent if each.label not in (None, verdict.label)]
    earlier = [each for each in request.sent if each.period != request.period.label]
    sent = next(iter(differing + earlier), None)
    # Without a figure, a report does not call its verdict the same as one that is not known.
    is_known = all(each.label for each in request.sent)
    if sent is None or sent.label is None or not (differing or is_known):
        power = before.power_density if before and (is_known or is_wind) else None
        found = EarlierVerdict(before.label, power, None) if before else None
        return found, ("wind",) * is_wind
    is_reissue = sent.period == request.period.label
    still_holds = not is_reissue and before is not None and before.label == sent.label
    power = sent.power_density
    if power is None and before and still_holds:
        power = before.power_density
    found = EarlierVerdict(sent.label, power, sent.period)
    if not differing:
        return found, ()
    if still_holds:
        return found, ("wind",)
    causes = [*_revisions(sent, verdict, height, measured_until(sent.ends_at))]
    is_next = sent.ends_at >= request.period.start.timestamp()
    if not causes and (is_next or sent.valid is None):
        causes = ["revision"]
    if not causes or (is_wind and not is_reissue):
        causes.append("wind")
    return found, tuple(causes)


def _revisions(sent: SentVerdict, verdict: Verdict, height: float, now: Measured) -> Iterator[str]:
    """Name what has changed in the sent verdict's basis. `now` measures the time it covered."""
    if sent.valid is None:
        return
    then_and_now = ((sent.valid, now.valid), (sent.measured_power, now.power_density))
    if not all(isclose(old or 0, new or 0, rel_tol=_SAME) for old, new in then_and_now):
        yield "data"
    if sent.height != height:
        yield "height"
    elif list(sent.limits) != [band.low for band in verdict.bands]:
        yield "limits"
