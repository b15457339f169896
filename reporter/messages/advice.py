"""What a reader should do: about a scheduled report's period, and to firm up a verdict."""

from collections.abc import Mapping
from dataclasses import dataclass

from reporter.messages.phrases import Fact
from reporter.messages.remedies import with_remedy

ADVICE = {
    "restore-feed": "Have the logger and its link checked, since the data stop on {last}.",
    "ask-provider": "Ask the provider whether the station still reports, since the data stop on "
    "{last}.",
    "reissue-later": "If the missing data arrive, a new edition of this report will follow.",
    "find-gaps": "Find out why only {share:.0%} of the period has usable values. The longest gap "
    "lasts {gap}, from {start}.",
    "inspect-sensor": "Have {sensors} inspected: {state}.",
    "last-sensor": "Plan a repair soon: '{sensor}' is the last working {kind}.",
    "no-sensor-left": "Arrange a repair now: no {kind} is working.",
    "charge-battery": "Have the logger's battery and its charging checked: it has fallen to "
    "{latest:.1f} V from its usual {usual:.1f} V.",
    "mend-files": "Mend or remove the source files that could not be read: {files}.",
    "check-calm": "Have the anemometer checked: it read calm {share:.0%} of the time.",
    "check-unusual": "Check the instrument and its surroundings: the mean speed is {change:.0%} "
    "{way} than usual for the time of year.",
    "review-plans": "Review any plan that rests on the earlier verdict.",
    "confirm-settings": "Have the {what} confirmed in the site's settings. The verdict depends on "
    "it.",
    "keep-measuring": "Keep measuring. A verdict takes 30 days of values, and a firm one a year.",
    "measure-months": "Measure through {months}, for which the record has few or no values.",
    "measure-year": "Keep measuring for a full year: {count} calendar months have few or no "
    "values.",
    "get-dates": "Get the dated measurements, to check that they cover all seasons evenly.",
    "resolve-break": "Find out what changed in {month}, where the record has a break, and leave "
    "out the part that no longer stands for the site.",
    "check-shelter": "Check whether buildings or trees shelter the mast. If so, measure on open "
    "ground before giving the site up.",
    "measure-on-site": "Measure on the site itself: a weather model cannot see local terrain.",
    "measure-higher": "Measure higher, on the site itself and up to the planned hub: the figures "
    "above {height:g} m are estimates.",
    "measure-open-ground": "The weather station may be sheltered. Measure on open ground at the "
    "site itself before giving it up.",
    "extend-record": "Get more of this record from its provider, ideally ten whole years.",
    "measure-longer": "Add another year of values, or compare with a long record nearby, to narrow "
    "the range.",
    "measure-another-year": "Add another year of values to narrow the range.",
    "assess-fully": "Commission a full assessment of terrain, wakes, storm loads and the grid "
    "connection.",
    "look-elsewhere": "For grid power, look for a more exposed site. Here, plan only for batteries "
    "or pumping.",
    "buy-nothing": "Buy no turbine on these figures. A more exposed site may do better.",
    "try-another": "Before buying, compare a taller tower or a turbine made for lighter winds.",
    "lower-cost": "Seek a lower cost or a larger yield before buying.",
    "weigh-costs": "Set the yields against quoted costs, since more of the same measurements will "
    "change little.",
}


@dataclass(frozen=True)
class Action:
    """One piece of advice. `message` is the English with any remedy, as in report.json."""

    code: str
    message: str
    _facts: Mapping[str, Fact]


def action(code: str, **facts: Fact) -> Action:
    """Make the advice with that code, from the facts that its message names."""
    return Action(code, with_remedy(code, ADVICE[code]).format_map(facts), facts)
