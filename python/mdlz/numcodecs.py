"""The numcodecs codec "mdlz", with which Zarr stores chunks."""

from __future__ import annotations

from typing import Any

from numcodecs.abc import Codec
from numcodecs.compat import ensure_contiguous_ndarray, ensure_ndarray, ndarray_copy

from ._arrays import TYPES, decode, encode


class Mdlz(Codec):
    """Compresses a chunk as an image, so its last axes should be rows, columns and any channels.

    `threads` is 1 because Zarr and Dask work on several chunks at once; 0 takes all cores.
    """

    codec_id = "mdlz"

    def __init__(self, effort: str = "default", threads: int = 1) -> None:
        self.effort = effort
        self.threads = threads

    def encode(self, buf: Any) -> bytes:
        chunk = ensure_ndarray(buf)
        # A codec gives back the bytes in the order that they had in memory.
        if chunk.flags.f_contiguous and not chunk.flags.c_contiguous:
            chunk = chunk.T
        if chunk.dtype.str[1:] not in TYPES:
            chunk = ensure_contiguous_ndarray(chunk).view("u1")
        return encode(chunk, effort=self.effort, threads=self.threads)

    def decode(self, buf: Any, out: Any = None) -> Any:
        chunk = decode(memoryview(ensure_contiguous_ndarray(buf)), threads=self.threads)
        return chunk if out is None else ndarray_copy(chunk, out)
