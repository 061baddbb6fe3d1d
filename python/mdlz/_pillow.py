"""The Pillow plugin."""

from __future__ import annotations

import base64
import dataclasses
import io
import json
import warnings
from ctypes import c_void_p
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFile, ImageSequence

from ._arrays import adopt, imread
from ._errors import Error, StoredWarning
from ._files import compress, info
from ._library import call, take_text
from ._options import Options
from ._structs import CArray, CPart, file_of

SIGNATURE = b"\x89MDLZ\r\n\x1a"
EXIF_PREFIX = b"Exif\0\0"
ORIENTATION = 274
TEXT_TAGS = {
    "Description": 270, "Make": 271, "Model": 272, "Software": 305, "Creation Time": 306, "Author": 315,
    "Copyright": 33432,
}
PNG_MODES = ("1", "L", "LA", "P", "RGB", "RGBA", "I;16")
TIFF_MODES = (*PNG_MODES, "I;16B", "I;16L", "I", "F", "CMYK")


def register() -> None:
    Image.register_open(MdlzImageFile.format, MdlzImageFile, lambda head: head.startswith(SIGNATURE))
    Image.register_save(MdlzImageFile.format, lambda image, file, _: _save(image, [image], file))
    Image.register_save_all(MdlzImageFile.format, _save_all)
    Image.register_extension(MdlzImageFile.format, ".mdlz")
    Image.register_mime(MdlzImageFile.format, "image/x-mdlz")


class MdlzImageFile(ImageFile.ImageFile):
    """Its frames are the pages that are no previews. Each is decoded when it is reached."""

    format = "MDLZ"
    format_description = "mdlz archive image"

    def _open(self) -> None:
        self._data: bytes = self.fp.read()
        try:
            pages = list(enumerate(info(self._data)["pages"], 1))
        except Error as error:
            raise OSError(str(error)) from error
        self._pages = [page for page in pages if not page[1].get("preview")] or pages
        if not self._pages:
            raise OSError("the file was only stored, and has no pixels")
        self.n_frames = len(self._pages)
        self.is_animated = self.n_frames > 1
        self._show(0)

    def seek(self, frame: int) -> None:
        if self._seek_check(frame):
            self._show(frame)

    def tell(self) -> int:
        return self._frame

    def load(self) -> Any:
        # The whole file has been read, so Pillow's own handle is no longer needed.
        if self.fp is not None and self._exclusive_fp:
            self.fp.close()
        self.fp: Any = None
        return Image.Image.load(self)

    def _show(self, frame: int) -> None:
        number, page = self._pages[frame]
        if page["width"]:
            Image._decompression_bomb_check((page["width"], page["height"]))
        try:
            picture = _read_page(self._data, number, page)
        except Error as error:
            raise OSError(str(error)) from error
        self._frame: int = frame
        self._size, self.im, self.palette, self.info = picture.size, picture.im, picture.palette, picture.info
        self.tile: list[Any] = []
        self._exif = self.pyaccess = None
        # Pillow 10.1 made the mode a property.
        setattr(self, "_mode" if isinstance(getattr(Image.Image, "mode", None), property) else "mode", picture.mode)


def _read_page(data: bytes, number: int, page: dict[str, Any]) -> Any:
    result, text = CArray(), c_void_p()
    call("picture", file_of(data), CPart(number), result, text)
    samples, described = adopt(result), json.loads(take_text(text))
    blobs = {key: base64.b64decode(value) for key, value in described.items() if key not in ("mode", "dpi", "text")}
    if page["channels"] == 1 and (page.get("numbers", "coefficients") != "coefficients" or page["signed"]):
        picture = _number_image(imread(data, number))
    else:
        picture = _picture_image(samples, described["mode"], page)
    if palette := blobs.pop("palette", None):
        picture.putpalette(bytes(value for i, value in enumerate(palette) if i % 4 < 3))
        if min(palette[3::4]) < 255:
            picture.info["transparency"] = palette[3::4]
    if exif := _whole_exif(blobs.pop("exif", b""), described["text"], page["orientation"]):
        blobs["exif"] = exif
    if all(described["dpi"]):
        picture.info["dpi"] = tuple(described["dpi"])
    picture.info.update(blobs)
    picture.load()
    return picture


def _whole_exif(block: bytes, text: dict[str, str], orientation: int) -> bytes:
    """Add what a TIFF file keeps beside its Exif directory, as Pillow's TIFF reader does."""
    exif = Image.Exif()
    exif.load(block)
    fields: dict[int, Any] = {tag: text[keyword] for keyword, tag in TEXT_TAGS.items() if keyword in text}
    if orientation > 1:
        fields[ORIENTATION] = orientation
    missing = {tag: value for tag, value in fields.items() if tag not in exif}
    if not missing:
        return block and EXIF_PREFIX + block
    exif.update(missing)
    return bytes(exif.tobytes())


def _number_image(samples: NDArray[Any]) -> Any:
    """Pillow has 32-bit integers and floats, and these take what fits neither as floats."""
    fits = samples.dtype.kind != "f" and np.array_equal(samples, samples.astype(np.int32))
    return Image.fromarray(samples.astype(np.int32 if fits else np.float32))


def _picture_image(samples: NDArray[Any], mode: str, page: dict[str, Any]) -> Any:
    if samples.itemsize == 2:  # as Pillow's own readers do, only grey keeps 16 bits
        samples = samples.astype("<u2") if mode == "grey" else (samples >> 8).astype(np.uint8)
    wanted = {"grey": "L", "palette": "P", "cmyk": "CMYK", "rgba": "RGBA", "premultiplied": "RGBa"}[mode]
    if samples.itemsize == 2:
        wanted = "I;16"
    picture = Image.frombytes(wanted, (samples.shape[1], samples.shape[0]), samples.tobytes())
    if wanted == "RGBa":
        picture = picture.convert("RGBA")
        return picture if page["alpha"] else picture.convert("RGB")
    if wanted == "RGBA" and "grey" in page["color"]:
        return picture.convert("LA")
    return picture.convert("1", dither=0) if wanted == "L" and page["depth"] == 1 else picture


def _save_all(image: Any, file: IO[bytes], _name: str) -> None:
    sequences = [image, *image.encoderinfo.get("append_images", ())]
    _save(image, [frame.copy() for sequence in sequences for frame in ImageSequence.Iterator(sequence)], file)


def _save(image: Any, frames: list[Any], file: IO[bytes]) -> None:
    """Have Pillow write an uncompressed PNG or TIFF file, and keep its samples and metadata."""
    given = dict(image.encoderinfo)
    options: dict[str, Any] = {"pixels": True}
    options |= {field.name: given[field.name] for field in dataclasses.fields(Options) if field.name in given}
    metadata = {key: given.get(key, image.info.get(key)) for key in ("icc_profile", "dpi", "exif", "transparency")}
    metadata = {key: value for key, value in metadata.items() if value is not None}
    for frame in frames:
        if frame.mode not in TIFF_MODES:
            raise OSError(f"cannot write mode {frame.mode} as MDLZ")
    carrier = io.BytesIO()
    if len(frames) == 1 and frames[0].mode in PNG_MODES:
        frames[0].copy().save(carrier, "PNG", compress_level=0, **metadata)
    else:
        metadata.pop("transparency", None)
        first, *rest = [frame.convert("RGBA") if "transparency" in frame.info else frame.copy() for frame in frames]
        first.save(carrier, "TIFF", compression="raw", save_all=True, append_images=rest, **metadata)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", StoredWarning)  # a tiny image is stored, and still has its pixels
        file.write(compress(carrier.getbuffer(), **options))
