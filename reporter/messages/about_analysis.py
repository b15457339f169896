"""The findings about the wind, the references, the turbines and a report's period, by code."""

WARNINGS = {
    "reference-uncorrelated": "The reference {reference} is not used: its daily means have a "
    "correlation of only {r:.2f} with the site's, and {least:.1f} is needed.",
    "reference-step": "The reference {reference} is not used: its level has a step of {size:.0%} "
    "in {when}, as a new instrument or a moved mast leaves.",
    "reference-short": "The reference {reference} is not used: it has {years:.1f} years of values. "
    "It needs every season, two years, and a year more than the site has.",
    "reference-little-overlap": "The reference {reference} is not used: it covers too little of "
    "the time measured at the site ({days:,} days).",
    "reference-out-of-range": "The reference {reference} is not used: the winds measured so far do "
    "not span those that it predicts for the long term.",
    "reference-unusable": "The reference {reference} is not used: it has no valid speeds with "
    "dates.",
    "reference-unavailable": "The reference {reference} is not used: its data could not be "
    "obtained.",
    "reference-site-unfit": "The reference {reference} is not used: a correction takes 30 days of "
    "dated values from the site.",
    "reference-clock": "The clocks of the site and the reference {reference} seem to be {hours} "
    "hours apart. The correction allows for that offset.",
    "references-disagree": "The references disagree: {reference} gives a long-term power density "
    "of {power:,.0f} W/m², and {other} gives {other_power:,.0f}. The first correlates better and "
    "is used, but the interval may be too narrow.",
    "one-value-dominates": "The highest reading, {speed:.1f} m/s, carries {share:.0%} of the "
    "measured energy. If it is an error, the figures are too high.",
    "hours-uneven": "Some hours of the day are measured far less often than others. Wind follows "
    "a daily cycle, so the averages may be biased.",
    "mostly-calm": "{share:.0%} of the values are calm. The anemometer may be sheltered, or may "
    "not turn freely.",
    "calm-months": "Every value is calm in {months}. If the anemometer was not working then, "
    "the figures are too low.",
    "one-speed": "{share:.0%} of the values are exactly {speed:.1f} m/s. The anemometer may "
    "have been stuck.",
    "all-calm": "Every value is calm, so nothing can be fitted. The anemometer may not work.",
    "implausibly-windy": "A mean of {speed:.1f} m/s is higher than at almost any site on land.",
    "period-incomplete": "The data for {label} end on {last}, before the period does.",
    "period-empty": "No data have arrived for {label}. It was not a calm period: the last value "
    "before it is from {last}.",
    "feed-stopped": "The data have stopped. The newest value is from {last}, {days} days before "
    "this report was made.",
    "source-failed": "The data source could not be read when this report was made, so recent "
    "values may be missing.",
    "directions-missing": "{share:.0%} of the winds have no usable direction, so the rose may "
    "mislead.",
    "shear-implausible": "The mast's heights give a shear exponent of {measured:.2f}, which "
    "suggests a faulty or mislabelled anemometer. Other heights are worked out with {used:.2f}.",
    "beyond-class": "The wind at {heights} is beyond the speed class of the turbine assessed "
    "there. A sturdier model is needed, and its yield will differ.",
    "beyond-all-classes": "The wind at {heights} is beyond every standard speed class. A yield "
    "there holds only if the turbine's maker approves the site.",
    "curve-unit-assumed": "The power curve '{turbine}' names no unit, so kW is assumed. That "
    "makes it a turbine of {rated:,g} kW. Were it watts, its yield would be 1,000 times lower.",
    "hub-assumed": "'{turbine}' has no hub height of its own, and is put at {height:g} m.",
    "curve-ends-early": "The power curve '{turbine}' ends at {speed:.1f} m/s. Stronger winds, "
    "{share:.0%} of the time, count as no output.",
}
NOTES = {
    "no-direction": "No directions were read, so there is no wind rose.",
    "rounded-speeds": "Speeds are rounded to {step}. Each is spread over its rounding interval "
    "when binned.",
    "calm-gap": "Next to no speed lies between calm and {speed:.1f} m/s: lighter winds are "
    "reported as calm. This lowers the mean speed, but hardly changes the power density.",
    "no-fit": "Nothing is fitted: that takes at least {needed} values above calm, with three or "
    "more different speeds.",
    "sea-level-pressure-unused": "The pressures are taken as sea-level ones, which give the air "
    "density only with the site's elevation.",
    "curve-normalised": "The power curve '{turbine}' is in shares of the rated power, and is "
    "scaled to {rated:,.0f} kW.",
    "no-balance": "The load is not balanced: that takes a turbine and 30 days of dated values.",
    "no-economics": "No payback is worked out: that takes a turbine and 30 days of values.",
    "cost-of-first": "The cost is taken as that of the first turbine, of {power:,g} kW.",
    "hub-too-low": "The rotor of '{turbine}' needs a taller tower than the hub height set, so it "
    "stays at {height:g} m.",
    "no-turbulence": "The record has no 10-minute deviations of speed, so there is no section on "
    "turbulence.",
    "table-no-dates": "A frequency table has no dates, so the monthly, seasonal, yearly and daily "
    "sections are left out, as is the adjusted test. Each class counts at its middle speed.",
    "table-not-censored": "The calms of a frequency table are not censored, and keep their share.",
    "table-no-count": "The table gives shares and not counts, so no test can be run. Likelihoods, "
    "AIC and BIC assume {assumed:,} values, a year of hours.",
}
