"""The keywords that every function takes."""

from __future__ import annotations

from ctypes import pointer
from dataclasses import dataclass
from typing import Literal

from ._errors import ArgumentError
from ._structs import LIMITS, COptions, Source, file_of

EFFORTS = ("default", "fast", "best", "ultra")


@dataclass(frozen=True)
class Options:
    """As in mdlz.h, where zero is each number's default."""

    effort: Literal["default", "fast", "best", "ultra"] = "default"
    model: str = "auto"
    threads: int = 0
    recovery: int = 0
    dictionary: Source | None = None
    overwrite: bool = False
    pixels: bool = False
    strict: bool = False
    verify: bool = True
    external: bool = False
    max_dimension: int = 0
    max_samples: int = 0
    max_pages: int = 0
    max_chunk_size: int = 0
    max_file_size: int = 0
    max_inflated: int = 0
    max_pixels: int = 0

    def for_c(self) -> COptions:
        if self.effort not in EFFORTS:
            raise ArgumentError(f"unknown effort {self.effort!r}: choose from {', '.join(EFFORTS)}")
        flags = (self.overwrite, self.pixels, self.strict, not self.verify, self.external)
        options = COptions(
            effort=EFFORTS.index(self.effort), flags=sum(bool(flag) << bit for bit, flag in enumerate(flags)),
            threads=self.threads, recovery=self.recovery, model=self.model.encode(),
            **{limit: getattr(self, limit) for limit in LIMITS},
        )
        if self.dictionary is not None:
            options.dictionary = pointer(file_of(self.dictionary))
        return options
