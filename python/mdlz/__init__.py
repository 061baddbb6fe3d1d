"""Lossless compression of image files and arrays.

Calls release the GIL, and work in a forked child. Each takes the keywords of `Options`.
"""

from ._arrays import decode, encode, imread, imwrite
from ._errors import (
    ArgumentError,
    Error,
    FormatError,
    InternalError,
    LimitError,
    MismatchError,
    MissingDictionaryError,
    NoPixelsError,
    StoredWarning,
    UnsupportedError,
)
from ._files import compress, cost, decompress, info, verify
from ._options import Options


__all__ = [
    "ArgumentError", "Error", "FormatError", "InternalError", "LimitError", "MismatchError",
    "MissingDictionaryError", "NoPixelsError", "Options", "StoredWarning", "UnsupportedError",
    "compress", "cost", "decode", "decompress", "encode", "imread", "imwrite", "info", "register_pillow", "verify",
]


def register_pillow() -> None:
    """Let Pillow's Image.open and Image.save take mdlz files."""
    from ._pillow import register

    register()
