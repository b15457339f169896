"""The findings about how files were read, by their codes."""

WARNINGS = {
    "units-assumed": "The file names no speed unit, so m/s is assumed. Were it knots, the power "
    "density would be 7 times lower; mph, 11 times; km/h, 47 times.",
    "units-overridden": "Speeds are read as {chosen}, as set, although the file says {named}.",
    "units-doubtful": "The speeds look like {units} and not m/s: {reason}.",
    "height-overridden": "The height is taken as {chosen:g} m, as set, although the file says "
    "{named:g} m.",
    "model-data": "These are a weather model's values for a grid cell, not measurements. Local "
    "winds can differ widely from them.",
    "typical-year": "This is a typical year, pieced together from months of different years and "
    "shown as {year}. Such years are chosen mainly for sun and temperature, not for wind.",
    "forecast-values": "Speeds that a forecast had filled in, and that were left out: {count:,}.",
    "future-rows": "Rows dated in the future, up to {last}, were left out: {count:,}.",
    "future-record": "Most rows are dated in the future, up to {last}. They are a projection, or "
    "their dates are wrong.",
    "file-speedless": "{file} holds no wind speeds and adds nothing.",
    "rows-above": "Rows with times above the table's header were left out: {count:,}.",
    "dates-unswapped": "A spreadsheet has swapped day and month in the dates up to the 12th. They "
    "were swapped back.",
    "height-doubtful": "'{column}' is taken as measured at {height:g} m.",
    "no-times": "The file has no times. The values are taken as evenly spaced hourly or finer "
    "means; daily ones would understate the power density. Sections that need dates are left out.",
    "height-without-unit": "The number in '{column}' is taken as a height of {height:g} m, although"
    " it has no unit.",
    "heights-unknown": "The anemometers name no heights and are taken to be at the same one, "
    "although '{column}' usually reads {share:.0%} more than '{other}'.",
    "speed-guessed": "No heading names a mean wind speed, and '{column}' is taken for it.",
    "speed-chosen": "Several columns hold a wind speed. '{column}' is read, and not {others}.",
    "speeds-unread": "Columns that may be wind speeds at other heights were not read: {columns}.",
    "direction-guessed": "No heading names a wind direction. '{column}' is taken for it, since its "
    "values turn as a vane's do.",
    "direction-relative": "'{column}' stays close to zero, as the angle between the wind and a "
    "turbine does. It is no compass direction, and was left out.",
    "label-misspelt": "A few rows are labelled '{label}', and were not read as '{meant}'.",
    "year-assumed": "The dates have no year, and are shown as starting in {year}.",
    "statistic-contradicted": "The values in '{column}' do not fit the mean speeds in '{mean}', and"
    " were left out. One of the two may be mislabelled or in another unit.",
    "temperature-unit-doubtful": "'{column}' names no unit, and is taken to be in {unit}. The air "
    "density depends on that.",
    "pressure-unit-doubtful": "'{column}' names no unit, and is taken to be in hPa. Were it mmHg, "
    "the air density would be a third higher.",
    "column-unreadable": "The column '{column}' cannot be read and was left out.",
    "height-assumed": "The measuring height is not given, so 10 m is assumed. The verdict's limits "
    "depend on it.",
    "unreadable-speeds": "Speed cells that are not numbers were left out: {count:,}, such as "
    "'{example}'.",
    "many-rows-skipped": "Many rows have no readable time, and were left out: {count:,}, such as "
    "'{example}'.",
    "standard-time": "The file has times that clocks in {timezone} skip in spring, so it is read "
    "as {offset} all year.",
    "values-replaced": "Speeds replaced by different ones from a later file: {count:,}.",
    "stored-with-other-settings": "Stored rows from files that are gone and were read with earlier "
    "reading settings: {count:,}.",
    "nearest-station": "The report is for the nearest station with wind data, {distance:.0f} km "
    "from the position asked for. Wind can differ widely over that distance.",
    "files-unread": "Source files that could not be read, and whose values are missing here: "
    "{files}.",
    "mast-sensors-absent": "The mast's description lists wind sensors that the data lack: "
    "{columns}.",
    "mast-columns-unlisted": "Wind columns that the mast's description does not list were left "
    "out: {columns}.",
    "mast-rows-outside": "Rows from a time for which the mast's description has no anemometer were "
    "left out: {count:,}, such as {example}.",
    "mast-height-differs": "'{column}' is taken to be at {height:g} m, as described, although its "
    "name says otherwise.",
    "mast-height-datum": "The mast's description counts heights from '{datum}'. They are taken as "
    "heights above the ground or the sea.",
    "mast-units-differ": "'{column}' is read in {named}, as its heading says, although the mast's "
    "description says {described}.",
    "mast-clock-differs": "The file's times are read as {named}, as it says itself, although the "
    "mast's description says {described}.",
    "mast-calibration": "The logger converts '{column}' with a slope of {slope:g} and an offset of "
    "{offset:g}, but the sensor's calibration gives {true_slope:g} and {true_offset:g}. Speeds are "
    "used as logged. The calibration would change {speed} m/s by {share:+.1%}.",
    "mast-vane-offset": "The logger adds {offset:g}° to '{column}', but the vane's north mark "
    "points to {dead_band:g}°. Directions are used as logged, and may be off by the difference.",
    "table-few-values": "The table counts only {total:,} values. As hours, that is under the 30 "
    "days that a verdict takes.",
    "table-total": "The table's frequencies add up to {total:.1%} and were scaled to 100%.",
    "table-open-class": "The top class has no upper limit and is taken to end at {speed:.1f} m/s. "
    "Stronger winds in it would raise the power density.",
}
NOTES = {
    "timezone-assumed": "No time zone is given, so months and hours follow the file's own clock.",
    "utc-hours": "The file's times are UTC and no time zone is given, so months and hours are UTC, "
    "not local.",
    "stamps-end": "Each time marks the end of its interval. Times are shown as the starts.",
    "date-order": "Dates are read as {order}, the only order that makes them {reason}.",
    "height-from-header": "The height of {height:g} m is taken from the column name '{column}'.",
    "height-from-file": "The height of {height:g} m is that given by the file or its format.",
    "mast-described": "The sensors' columns, units, heights and booms are those in the mast's "
    "description, {file}.",
    "mast-clock": "The logger's clock is {offset}, as the mast's description says.",
    "mast-columns-absent": "The mast's description lists columns that the data lack: {columns}.",
    "mast-sensor-dates": "Columns that were read only within the dates that the mast's description "
    "gives them: {columns}.",
    "mast-few-rows-outside": "Rows just outside the dates in the mast's description were left out: "
    "{count:,}, such as {example}.",
    "mast-ignored": "Sensors that are marked as ignored were left out: {columns}.",
    "mast-calibration-slight": "The logger converts '{column}' with a slope of {slope:g} and an "
    "offset of {offset:g}, and the sensor's calibration gives {true_slope:g} and {true_offset:g}. "
    "Values are used as logged.",
    "format-assumes": "{format} files are taken to have {what}.",
    "facts-from-file": "The file gives the site's {what}.",
    "parts-skipped": "Parts of {file} without a table of wind speeds were passed over: {parts}.",
    "columns-guessed": "The file has no headings, so {roles}.",
    "components": "Speed and direction are worked out from '{u}' (towards east) and '{v}' "
    "(towards north).",
    "hour-grid": "The file is a grid of days by hours, read as wind speeds. Its first column of "
    "values is taken as {first}.",
    "direction-towards": "'{column}' gives where the wind blows to, and was turned by 180°.",
    "midnight-closes": "00:00 at the end of a day's rows is read as the next midnight.",
    "date-from-title": "The rows' dates are completed from '{text}'.",
    "hour-columns": "The columns for each time of day were read as rows.",
    "table-summed": "The table's frequencies were added up over all directions.",
    "hour-24": "Hour 24 is read as 00:00 of the next day.",
    "stray-times": "Rows dated far from all others were left out as mistyped: {count:,}, such as "
    "{example}.",
    "units-from-title": "The unit {units} is taken from text above, below or beside the speeds.",
    "speeds-scaled": "The speeds are written in {units}, and were multiplied by {factor:g}.",
    "direction-by-values": "'{column}' is read as the direction, since its values are those of a "
    "vane.",
    "not-a-mean": "'{column}' is not taken as an anemometer: its values are deviations or extremes "
    "of '{mean}'.",
    "temperature-unit-assumed": "'{column}' names no unit, so {unit} is assumed.",
    "temperature-unit-unknown": "'{column}' names no unit and is too high for °C, so it is not "
    "used.",
    "direction-tens": "Directions never exceed 36 and are read as tens of degrees.",
    "direction-radians": "Directions never exceed 2π and are read as radians.",
    "direction-unusable": "The direction column '{column}' is not in degrees or compass letters "
    "and was left out.",
    "missing-codes": "Speeds written as a code for 'missing', such as {example}: {count:,}.",
    "rows-skipped": "Rows without a readable time were left out: {count:,}, such as '{example}'.",
    "last-row-cut": "The last row of {file} is cut off and was left out.",
    "repeated-rows": "Rows that repeat another's time and speed were counted once: {count:,}.",
    "repeated-times": "Rows that repeat a time with another speed were left out: {count:,}.",
}
