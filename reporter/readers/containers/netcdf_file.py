"""The variables of a NetCDF file: classic ones through SciPy, and NetCDF-4 through h5py."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from reporter.errors import InputError
from reporter.model.record import Floats

CLASSIC = (b"CDF\x01", b"CDF\x02")
HDF5 = b"\x89HDF\r\n\x1a\n"
_DEFAULT_FILL = 9e36
_MOST_TEXTS = 3_000_000


@dataclass(frozen=True, eq=False)
class Variable:
    """An array of numbers with named dimensions, which is read only where it is asked for."""

    name: str
    dimensions: tuple[str, ...]
    attributes: Mapping[str, Any]
    array: Any

    def text(self, attribute: str) -> str:
        """Give an attribute as one line of text, which is empty if it is absent."""
        return as_text(self.attributes.get(attribute, ""))

    def values(self, at: Mapping[str, int]) -> Floats:
        """Read it at these places of its dimensions, unpacked and with NaN for missing values."""
        index = tuple(at.get(name, slice(None)) for name in self.dimensions)
        values = np.array(self.array[index], dtype=float)
        codes = [np.ravel(self.attributes.get(key, [])) for key in ("_FillValue", "missing_value")]
        codes = [own for own in codes if own.dtype.kind in "iuf"]
        is_missing = np.isin(values, np.concatenate([[], *codes])) | (abs(values) > _DEFAULT_FILL)
        scale, offset = (
            float(np.ravel(self.attributes.get(key, default))[0])
            for key, default in (("scale_factor", 1), ("add_offset", 0))
        )
        return np.where(is_missing, np.nan, values * scale + offset)


def as_text(value: object) -> str:
    """Give an attribute's value as one short line."""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return " ".join(text.replace('"', "").split())[:200].encode(errors="replace").decode()


def open_netcdf(content: bytes) -> tuple[list[Variable], Mapping[str, Any]]:
    """Give a file's numeric variables and its own attributes."""
    if content.startswith(CLASSIC):
        from scipy.io import netcdf_file

        file = netcdf_file(io.BytesIO(content), mmap=False)
        found = [
            Variable(n, v.dimensions, v._attributes, v.data) for n, v in file.variables.items()
        ]
        return [own for own in found if own.array.dtype.kind in "iuf"], file._attributes
    try:
        import h5py
    except ImportError:
        raise InputError(
            "NetCDF-4 needs an extra. In wind-reporter's folder: pip install '.[netcdf]'"
        ) from None
    file = h5py.File(io.BytesIO(content))
    # Links, and data that are kept elsewhere, could reach other files on this computer.
    arrays = {n: file[n] for n in file if isinstance(file.get(n, getlink=True), h5py.HardLink)}
    found = [
        Variable(name, _dimensions(name, array), array.attrs, array)
        for name, array in arrays.items()
        if isinstance(array, h5py.Dataset) and not (array.external or array.is_virtual)
        if "not a netCDF variable" not in as_text(array.attrs.get("NAME", ""))
    ]
    return [
        own for own in map(_with_numeric_times, found) if own.array.dtype.kind in "iuf"
    ], file.attrs


def _with_numeric_times(variable: Variable) -> Variable:
    """Times that are written as text, such as '2024-02-13 14:00', as a count of seconds."""
    array = variable.array
    is_text = array.dtype.kind in "OS" and array.ndim == 1 and array.dtype.itemsize <= 40
    if variable.name.lower() != "time" or not is_text or array.size > _MOST_TEXTS:
        return variable
    texts = [as_text(each) for each in array[:]]
    times = pd.to_datetime(texts, format="ISO8601", utc=True, errors="coerce")
    seconds = (times - pd.Timestamp(0, tz="UTC")).total_seconds().to_numpy()
    return replace(variable, attributes={"units": "seconds since 1970-01-01"}, array=seconds)


def _dimensions(name: str, array: Any) -> tuple[str, ...]:
    return tuple(
        scales[0].name.rpartition("/")[2] if len(scales) else name + "'" * axis
        for axis, scales in enumerate(array.dims)
    )
