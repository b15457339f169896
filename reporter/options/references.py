"""The long-term references of a one-off report. A config names them as sources."""

from pathlib import Path
from typing import Any

from pydantic import InstanceOf, ValidationInfo, field_validator

from reporter.model.record import FrequencyTable, Record
from reporter.options.base import Options


class ReferenceOptions(Options):
    """The long records to correct a site's own against."""

    reference: tuple[InstanceOf[Record] | InstanceOf[FrequencyTable] | Path, ...] = ()
    reference_source: str | dict[str, Any] | None = None  # a service's type, or its whole table
    reference_station: str | None = None

    @field_validator("reference", mode="before")
    @classmethod
    def _one_or_many(cls, value: object) -> object:
        many = value if isinstance(value, list | tuple) else [value]
        if not all(isinstance(each, Record | FrequencyTable | Path | str) for each in many):
            raise ValueError("give a file or what read() returns, or a list of them.")
        return many

    @field_validator("reference_station")
    @classmethod
    def _of_a_service(cls, value: str, info: ValidationInfo) -> str:
        if not info.data.get("reference_source"):
            raise ValueError("it needs a reference source too, such as ghcnh.")
        return value
