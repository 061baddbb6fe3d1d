"""Loads libmdlz and calls it. ctypes releases the GIL for each call."""

from __future__ import annotations

import ctypes
import os
import shutil
import tempfile
import threading
from pathlib import Path
from typing import Any, Callable

from ._errors import BY_STATUS, IO_STATUS, InternalError
from ._options import Options
from ._structs import CError, CFile

_PATH = Path(__file__).with_name("libmdlz.so")


def _load(path: str) -> ctypes.CDLL:
    library = ctypes.CDLL(path)
    library.mdlz_free.argtypes = [ctypes.c_void_p]
    library.mdlz_free.restype = None
    return library


def _load_a_copy() -> ctypes.CDLL:
    """Start a new Go runtime, as the inherited one has lost its threads.

    The loader would give the old library back for its own file, so it gets a copy.
    """
    if hasattr(os, "memfd_create"):
        # The descriptor stays open, so that no later copy is given the same name.
        descriptor = os.memfd_create("libmdlz")
        with open(descriptor, "wb", closefd=False) as copy, _PATH.open("rb") as original:
            shutil.copyfileobj(original, copy)
        try:
            return _load(f"/proc/{os.getpid()}/fd/{descriptor}")
        except OSError:
            os.close(descriptor)
    with tempfile.TemporaryDirectory() as folder:
        return _load(shutil.copy(_PATH, os.path.join(folder, _PATH.name)))


class _Loader:
    """Has the library that belongs to this process, loaded at its first call."""

    def __init__(self) -> None:
        self.library: ctypes.CDLL | None = None
        self.inherited = False
        self.lock = threading.Lock()

    def get(self) -> ctypes.CDLL:
        with self.lock:
            if self.library is None:
                self.library = _load_a_copy() if self.inherited else _load(str(_PATH))
            return self.library

    def after_fork(self) -> None:
        self.inherited = self.inherited or self.library is not None or self.lock.locked()
        self.library, self.lock = None, threading.Lock()


_loader = _Loader()
os.register_at_fork(after_in_child=_loader.after_fork)


def call(name: str, *arguments: ctypes.Structure | ctypes.c_void_p | None, **options: Any) -> None:
    """Call a function with pointers to its arguments, and raise what it reports."""
    error, c_options = CError(), Options(**options).for_c()
    pointers = [None if argument is None else ctypes.byref(argument) for argument in arguments]
    status = getattr(_loader.get(), "mdlz_" + name)(*pointers, ctypes.byref(c_options), ctypes.byref(error))
    message = error.message.decode(errors="replace")
    if status == IO_STATUS:
        raise OSError(error.system, message) if error.system else OSError(message)
    if status:
        raise BY_STATUS.get(status, InternalError)(message)


def freer() -> Callable[[int | None], None]:
    """Return mdlz_free. It is plain C, so it still works in a forked child."""
    return _loader.get().mdlz_free


def take_bytes(file: CFile) -> bytes:
    """Copy and release an output in memory. For an output to a path it is empty."""
    try:
        return bytes((ctypes.c_char * file.size).from_address(file.data)) if file.size else b""
    finally:
        freer()(file.data)


def take_text(text: ctypes.c_void_p) -> str:
    try:
        return ctypes.string_at(text).decode(errors="replace")
    finally:
        freer()(text.value)
