"""The most that is read. Forty years of 10-minute mast data are 2.1 million rows and 0.4 GB."""

MOST_BYTES = 2_000_000_000  # of a file, and of what it unpacks to
MOST_PACKING = 200  # times its packed size, for anything over FREELY_UNPACKED
FREELY_UNPACKED = 100_000_000
MOST_PARTS = 2_000  # files in an archive
MOST_ROWS = 25_000_000
MOST_COLUMNS = 2_000
MOST_SHEET_CELLS = 50_000_000
LONGEST_LINE = 200_000
MOST_YEARS = 200
