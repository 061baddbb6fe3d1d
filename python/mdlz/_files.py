"""Whole files. A source is a path, or the file's bytes."""

from __future__ import annotations

import json
import warnings
from ctypes import c_void_p
from typing import Any, overload

from ._errors import StoredWarning
from ._library import call, take_bytes, take_text
from ._structs import Path, Source, file_of, output_to


@overload
def compress(source: Source, output: None = None, **options: Any) -> bytes: ...
@overload
def compress(source: Source, output: Path, **options: Any) -> None: ...


def compress(source: Source, output: Path | None = None, **options: Any) -> bytes | None:
    """Compress any file to `output`, or to bytes. A StoredWarning names what is not modelled."""
    out, notices = output_to(output), c_void_p()
    call("compress", file_of(source), out, notices, **options)
    data = take_bytes(out)
    for notice in take_text(notices).splitlines():
        warnings.warn(notice, StoredWarning, stacklevel=2)
    return data if output is None else None


@overload
def decompress(source: Source, output: None = None, **options: Any) -> bytes: ...
@overload
def decompress(source: Source, output: Path, **options: Any) -> None: ...


def decompress(source: Source, output: Path | None = None, **options: Any) -> bytes | None:
    """Give the original back, to `output` or as bytes."""
    out = output_to(output)
    call("decompress", file_of(source), out, **options)
    return take_bytes(out) if output is None else None


def verify(source: Source, against: Source | None = None, **options: Any) -> None:
    """Raise FormatError if the file is damaged, and MismatchError if it does not hold `against`."""
    call("verify", file_of(source), None if against is None else file_of(against), **options)


def info(source: Source, **options: Any) -> dict[str, Any]:
    """Describe a file, with the fields of `mdlz info --json`."""
    return _report("info", source, options)


def cost(source: Source, **options: Any) -> dict[str, Any]:
    """Set ideal against actual bits, with the fields of `mdlz cost --json`."""
    return _report("cost", source, options)


def _report(name: str, source: Source, options: dict[str, Any]) -> dict[str, Any]:
    text = c_void_p()
    call(name, file_of(source), text, **options)
    report: dict[str, Any] = json.loads(take_text(text))
    return report
