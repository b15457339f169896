"""The day on which a report is issued."""

import os
from datetime import UTC, date, datetime

from reporter.errors import InputError


def issue_date() -> date:
    """Give today's date, or that of SOURCE_DATE_EPOCH, which makes a report reproducible."""
    if not (epoch := os.environ.get("SOURCE_DATE_EPOCH")):
        return datetime.now().astimezone().date()
    try:
        return datetime.fromtimestamp(int(epoch), UTC).date()
    except (ValueError, OverflowError, OSError):
        raise InputError(
            f"SOURCE_DATE_EPOCH cannot be '{epoch}'. Give whole seconds since 1970, or unset it."
        ) from None
