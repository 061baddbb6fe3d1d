"""The structures of mdlz.h."""

from __future__ import annotations

import os
from ctypes import POINTER, Structure, c_char, c_char_p, c_int, c_int64, c_size_t, c_void_p
from typing import Union

import numpy as np

Path = Union[str, "os.PathLike[str]"]
Bytes = Union[bytes, bytearray, memoryview]
Source = Union[Path, Bytes]

MAX_AXES = 32
LIMITS = (
    "max_dimension", "max_samples", "max_pages", "max_chunk_size", "max_file_size", "max_inflated", "max_pixels",
)


class CError(Structure):
    _fields_ = [("system", c_int), ("message", c_char * 508)]


class CFile(Structure):
    _fields_ = [("path", c_char_p), ("data", c_void_p), ("size", c_size_t)]


class COptions(Structure):
    _fields_ = [
        ("effort", c_int), ("flags", c_int), ("threads", c_int), ("recovery", c_int),
        ("model", c_char_p), ("dictionary", POINTER(CFile)),
        *((limit, c_int64) for limit in LIMITS), ("reserved", c_int64 * 8),
    ]


class CPart(Structure):
    _fields_ = [(name, c_int64) for name in ("page", "x", "y", "width", "height")]


class CArray(Structure):
    _fields_ = [
        ("data", c_void_p), ("type", c_int), ("swapped", c_int), ("strided", c_int), ("axes", c_int),
        ("shape", c_int64 * MAX_AXES), ("strides", c_int64 * MAX_AXES),
    ]


def file_of(source: Source) -> CFile:
    """Describe a path, or bytes in memory, which the result keeps alive."""
    if isinstance(source, (str, os.PathLike)):
        path = os.fsencode(source)
        if b"\0" in path:
            raise ValueError("embedded null byte")
        return CFile(path=path)
    held = np.frombuffer(source, np.uint8)
    file = CFile(data=held.ctypes.data, size=held.size)
    file.held = held
    return file


def output_to(path: Path | None) -> CFile:
    return CFile() if path is None else file_of(os.fspath(path))
