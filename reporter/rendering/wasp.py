"""The observed wind climate as a WAsP .tab file."""

from reporter.analysis.results import Assessment


def to_tab(assessment: Assessment) -> bytes:
    """Write the wind climate as a WAsP .tab file.

    A title, the position, the sectors, their shares in %, and a row of ‰ for each class.
    """
    site, climate = assessment.site, assessment._climate
    totals = [sum(sector) for sector in climate.shares]
    title = " ".join(f"{site.name}, by wind-reporter {assessment.version}".split())
    rows = [
        title + ("" if len(totals) > 1 else " (no directions)"),
        f"{site.latitude or 0:.5f}\t{site.longitude or 0:.5f}\t{site.height:g}",
        f"{len(totals)}\t1.0\t{climate.first_sector:g}",
        "\t" + "\t".join(f"{100 * total:.4f}" for total in totals),
    ]
    for upper, shares in zip(climate.uppers, zip(*climate.shares, strict=True), strict=True):
        within = (1000 * own / (total or 1) for own, total in zip(shares, totals, strict=True))
        rows.append("\t".join([f"{upper:g}", *(f"{share:.4f}" for share in within)]))
    return ("\r\n".join(rows) + "\r\n").encode()
