"""What is meant for the operator alone, by the code of a finding or an action.

The terminal, the log and report.json give a message and then its remedy. A report and its mail
give only a statement, which names no option, config key or file to mend.
"""

REMEDIES = {
    "units-assumed": "Set --units to confirm.",
    "units-doubtful": "Set --units.",
    "future-rows": "Check the logger's clock and the order of day and month.",
    "reference-uncorrelated": "Try a nearer station, or reanalysis at the site's position.",
    "reference-step": "Use only its years since then, or another reference.",
    "reference-short": "Give a longer one, ideally of 10 to 20 years.",
    "reference-little-overlap": "Give one that includes the site's own dates.",
    "reference-unusable": "'wind-reporter inspect' shows what is read from it.",
    "reference-unavailable": "'wind-reporter status' shows why.",
    "reference-clock": "If it is the site's clock that is off, check --timezone.",
    "rows-above": "If they are wind data, save them as a file of their own.",
    "height-doubtful": "If that is an averaging time and not a height, set --height.",
    "odd-stretch": "Check that those rows are in the same unit as the others.",
    "long-calm": "If it was dead, leave that time out with --exclude.",
    "step-change": "--exclude can leave one part out.",
    "other-heights-unused": "--height picks another level.",
    "mast-columns-unlisted": "Add them to the description, or name one with --speed-column.",
    "mast-rows-outside": "If the mast was up then, correct the dates in the description.",
    "mast-calibration": "Correct the data or the description. No slope or offset is ever applied.",
    "mast-vane-offset": "Correct the data or the description. No offset is ever applied.",
    "beyond-class": "Name a turbine of a stronger class with --turbine.",
    "height-assumed": "Set --height to confirm.",
    "standard-time": "If the logger never changes its clock, set --timezone {offset}.",
    "values-replaced": "Check that these were corrections and not another station's data.",
    "stored-with-other-settings": "Put those files back to have them read again.",
    "implausibly-windy": "Check the unit (--units) and that the column holds mean speeds, not "
    "gusts.",
    "height-without-unit": "If it is not in metres, set --speed-column and --height.",
    "statistic-contradicted": "`inspect` shows how each column was read.",
    "temperature-unit-doubtful": "Name the unit in its heading, or set --air-density.",
    "pressure-unit-doubtful": "Name the unit in its heading, or set --air-density.",
    "temperature-unit-unknown": "Name the unit in its heading.",
    "low-signal": "--limits min_signal_quality=N sets that limit.",
    "curve-unit-assumed": "Name the unit in its heading.",
    "cost-of-first": "Set --turbine to price another.",
    "hub-assumed": "Set --hub-height to choose one.",
    "timezone-assumed": "Set --timezone if that is not local time or if it changes in summer.",
    "utc-hours": "Set --timezone for local ones.",
    "sensors": "--speed-column picks another.",
    "repeated-times": "If the file is in local time and the clocks changed, set --timezone to keep "
    "them.",
    "sea-level-pressure-unused": "Set --elevation to use them.",
}

# What a report says in place of a message that only an operator can use. None leaves it out.
STATEMENTS: dict[str, str | None] = {
    "units-assumed": "The data name no speed unit, so m/s is assumed. Were it knots, the power "
    "density would be 7 times lower; mph, 11 times; km/h, 47 times.",
    "units-overridden": "Speeds are taken as {chosen}, although the data are labelled {named}.",
    "height-overridden": "The height is taken as {chosen:g} m, although the data are labelled "
    "{named:g} m.",
    "odd-stretch": "Around {date}, speeds stay {ratio:.1f} times as high as usual for weeks. They "
    "may be in another unit than the rest.",
    "long-calm": "{sensor} reads calm for {days:.0f} days from {start}. If it was dead, the "
    "figures are too low.",
    "standard-time": "The data have times that clocks in {timezone} skip in spring, so they are "
    "read as {offset} all year.",
    "values-replaced": "Speeds that were replaced by later corrections: {count:,}.",
    "stored-with-other-settings": "Older values that may be in another unit or on another clock "
    "than the rest: {count:,}.",
    "implausibly-windy": "A mean of {speed:.1f} m/s is higher than at almost any site on land. The "
    "values may be in another unit, or be gusts.",
    "timezone-assumed": "No time zone is given, so months and hours follow the data's own clock.",
    "utc-hours": "No time zone is given, so months and hours are UTC, not local.",
    "hub-too-low": "The rotor of '{turbine}' needs a taller tower than the one asked for, so it "
    "stays at {height:g} m.",
    "table-not-censored": "The calms of a frequency table keep their share, and are left out of "
    "the fits.",
    "mast-described": "The sensors' units, heights and booms are those in the mast's description.",
    "file-speedless": None,
    "files-unread": None,  # the data recovery says what is missing
    "last-row-cut": None,
    "parts-skipped": None,
    "confirm-settings": None,  # a warning says what is assumed
    "mend-files": None,
}


def with_remedy(code: str, message: str) -> str:
    """Give the unfilled text for the operator: the message, and its remedy if it has one."""
    return f"{message} {REMEDIES[code]}" if code in REMEDIES else message


def statement(code: str, message: str) -> str | None:
    """Give the unfilled text for the client, or None if the matter is the operator's alone."""
    return STATEMENTS.get(code, message)
