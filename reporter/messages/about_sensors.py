"""The findings of the quality checks and of the choice among sensors, by their codes."""

WARNINGS = {
    "odd-stretch": "Around {date}, speeds stay {ratio:.1f} times as high as usual for weeks.",
    "checks-matter": "The quality checks left out {total:,} of the speeds, which moved the power "
    "density by {change:+.0%}. See the section on data quality.",
    "nothing-sound": "Nearly all speeds fail the checks for a stuck or dead anemometer. They are "
    "used all the same, since nothing else is left. Do not rely on the result.",
    "long-calm": "{sensor} reads calm for {days:.0f} days from {start}.",
    "lower-height": "The anemometers at {top:g} m have too few valid values, so the report is for "
    "{height:g} m.",
    "anemometer-absent": "'{sensor}' has next to no valid values in this period, so the whole "
    "report rests on '{used}' at {height:g} m.",
    "other-heights-unused": "For {share:.0%} of the record there are speeds only from other "
    "heights than {height:g} m. They are not used.",
    "height-unknown": "'{sensor}' has no height of its own, and is taken to be at {height:g} m.",
    "vane-dead": "The direction in '{sensor}' never really changes, so the vane is taken as dead "
    "and its readings are not used.",
    "directions-narrow": "Nearly all directions in '{sensor}' lie within {arc:.0f}°, which real "
    "winds seldom do. The wind rose may be wrong.",
    "barometer-drifts": "The pressure in '{sensor}' moves by {change:+.0f} hPa a year, which "
    "weather does not explain. Every 10 hPa moves the power density by 1%.",
    "thermometer-doubtful": "'{sensor}' varies as little as a room's temperature. If it is not the "
    "outdoor air's, the air density is off by a few percent.",
    "rating-unused": "'{sensor}' never reaches {limit:g}%, so it was not used to judge the speeds. "
    "They may all be unreliable.",
    "step-change": "From {month} on, speeds are {size:.0%} {way} than before in the same seasons. "
    "A new instrument, a moved mast or new shelter can do that.",
    "twin-wrong": "From {start} to {end}, '{sensor}' reads {size:.0%} {way} than it should beside "
    "'{other}'. The other anemometers show that '{sensor}' is at fault, so it is left out for "
    "that time.",
    "twins-disagree": "From {start} to {end}, '{sensor}' reads {size:.0%} {way} than it should "
    "beside '{other}'. No third anemometer shows which is right, so the speeds at their height may "
    "be wrong.",
    "vane-wrong": "From {start} to {end}, the vane '{sensor}' is turned by {size:.0f}° against "
    "'{other}'. The other sensors show that '{sensor}' is at fault, so another vane takes its "
    "place.",
    "chosen-wrong": "'{sensor}' disagrees with the mast's other sensors throughout. It is used all "
    "the same, as was asked.",
    "vanes-disagree": "From {start} to {end}, the vane '{sensor}' is turned by {size:.0f}° against "
    "'{other}'. No third vane shows which is right, so the wind rose may be turned.",
    "vanes-unrelated": "The vanes '{sensor}' and '{other}' do not follow each other, so one is "
    "faulty. The directions are those of '{sensor}' alone.",
    "shadow-moved": "From about {date}, the tower's shadow lies {angle:.0f}° from where it did. "
    "Unless the booms were moved, the vane has been turned, and the directions before or after "
    "that day are wrong.",
    "shadow-misplaced": "The tower's shadow lies {angle:.0f}° from where the booms' bearings put "
    "it. Either those bearings or the wind directions are wrong.",
}
NOTES = {
    "twins-averaged": "Of {total} anemometers, the report uses the mean of {sensors}, without any "
    "that stands in the tower's shadow at the time.",
    "vane-filled": "Where '{sensor}' had no valid value, '{other}' filled in {count:,}, corrected "
    "for the {offset:.0f}° between them.",
    "sensors": "Of {total} anemometers, the report uses '{sensor}'.",
    "sensor-renamed": "'{later}' is taken as the same sensor as '{earlier}', from {date} on.",
    "gaps-filled": "Where '{sensor}' had no valid value, '{others}' filled in {count:,}.",
    "sensor-fault": "Flagged as {rule} in '{sensor}', between {start} and {end}: {count:,} values.",
    "vane-unmoving": "The direction hardly ever changes, so the vane may be stuck and the rose "
    "wrong.",
    "shared-steps": "Readings between the routine ones share the weight of their time step, so "
    "that rough weather counts no more than its time: {count:,}.",
    "thermometer-indoors": "'{sensor}' varies as little as a room's temperature, and is not used.",
    "barometer-fault": "Pressures in '{sensor}' that jumped or drifted from their usual level were "
    "left out: {count:,}.",
    "weather-stuck": "Values in '{sensor}' that were stuck were left out: {count:,}.",
    "low-signal": "Speeds in '{sensor}' that the instrument itself rates under {limit:g}% were left"
    " out: {count:,}.",
    "out-of-range": "Speeds below 0 or above {limit:g} m/s were flagged and left out: {count:,}.",
    "extra-reports": "Readings between the routine ones were left out, since they crowd into "
    "rough weather: {count:,}.",
    "daily-values": "Values from stretches with one value a day or fewer were left out: {count:,}.",
    "step-changes": "The time step changes within the record ({steps} minutes). Each value is "
    "weighted by the time it stands for.",
}
