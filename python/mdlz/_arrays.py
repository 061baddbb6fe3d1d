"""NumPy arrays."""

from __future__ import annotations

import ctypes
import weakref
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import ArgumentError
from ._library import call, freer, take_bytes
from ._structs import MAX_AXES, Bytes, CArray, CFile, CPart, Path, Source, file_of, output_to

# In the order of mdlz_type.
TYPES = ("u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8", "b1")


def encode(array: ArrayLike, **options: Any) -> bytes:
    """Compress an array of integers, floats or booleans, keeping its dtype and shape."""
    out = CFile()
    _encode(array, out, options)
    return take_bytes(out)


def imwrite(path: Path, array: ArrayLike, **options: Any) -> None:
    """Write what `encode` returns to a file, replacing any that is there."""
    _encode(array, output_to(path), {"overwrite": True, **options})


def decode(data: Bytes, **options: Any) -> NDArray[Any]:
    """Return the array that was encoded, or the samples of any other mdlz file."""
    return imread(memoryview(data), **options)


def imread(
    source: Source, page: int | None = None, region: tuple[int, int, int, int] | None = None, **options: Any
) -> NDArray[Any]:
    """Return a file's samples as they are stored, with several pages along a first axis.

    `page` counts from 1, as on the command line. `region` is x, y, width and height.
    """
    if page is not None and page < 1:
        raise ArgumentError(f"there is no page {page}: pages count from 1")
    if region is not None and (len(region) != 4 or min(region[2:]) < 1):
        raise ArgumentError(f"the region {region} is not x, y, width and height")
    result = CArray()
    call("decode", file_of(source), CPart(page or 0, *(region or ())), result, **options)
    return adopt(result)


def _encode(values: ArrayLike, out: CFile, options: dict[str, Any]) -> None:
    if isinstance(values, np.ma.MaskedArray):
        raise ArgumentError("a masked array would lose its mask; encode its data and its mask apart")
    array = np.asarray(values)
    if array.dtype.str[1:] not in TYPES or array.ndim > MAX_AXES:
        raise ArgumentError(f"cannot encode {array.dtype} in {array.ndim} dimensions")
    view = CArray(
        data=array.ctypes.data, type=TYPES.index(array.dtype.str[1:]), swapped=not array.dtype.isnative,
        strided=1, axes=array.ndim, shape=array.shape, strides=array.strides,
    )
    call("encode", view, out, **options)


def adopt(result: CArray) -> NDArray[Any]:
    """Wrap a decoded array without copying it. Its memory is released with its last view."""
    dtype: np.dtype[Any] = np.dtype(TYPES[result.type]).newbyteorder("S" if result.swapped else "=")
    shape, strides = result.shape[:result.axes], result.strides[:result.axes]
    memory = (ctypes.c_char * int(dtype.itemsize * np.prod(shape, dtype=np.int64))).from_address(result.data)
    weakref.finalize(memory, freer(), result.data).atexit = False
    return np.ndarray(shape, dtype, memoryview(memory), strides=strides)
