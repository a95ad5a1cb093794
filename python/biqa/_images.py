"""Turns each kind of image into a request for the tool. NumPy and Pillow are used only for their own objects."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeGuard

from biqa._errors import DamagedImageError, ImageTooLargeError, UnsupportedImageError
from biqa._process import Request
from biqa._tiff import PixelLayout, tiff_around

if TYPE_CHECKING:
    import numpy.typing
    import PIL.Image

_UNNAMED = "image"
_MAX_BYTES = 2_000_000_000
_EXIF_ORIENTATION = 274

# How far floats may pass 0 and 1, as a network's output does, before they are taken to be on another scale.
_MAX_OVERSHOOT = 0.25

# The channels and bits of the modes of Pillow that a TIFF holds as they are.
_MODES = {"L": (1, 8), "LA": (2, 8), "RGB": (3, 8), "RGBA": (4, 8), "CMYK": (4, 8), "I;16": (1, 16)}


class _File(Protocol):
    def read(self) -> bytes: ...


class _Array(Protocol):
    def __array__(self) -> object: ...


class _PilImage(Protocol):
    def getbands(self) -> tuple[str, ...]: ...


ImageLike: TypeAlias = str | os.PathLike[str] | bytes | bytearray | memoryview | _File | _Array | _PilImage
"""A path, a file's contents, a file that is open in binary mode, a PIL image or a NumPy array."""


def request_for(image: ImageLike) -> Request:
    if isinstance(image, str | os.PathLike):
        return Request(os.fspath(image), path=Path(image).absolute())
    if isinstance(image, bytes | bytearray | memoryview):
        return _request([memoryview(image)])
    if _is_pil_image(image):
        return _from_pil(image)
    if hasattr(image, "__array__"):
        return _from_array(image)
    if hasattr(image, "read"):
        return _request([memoryview(image.read())])
    raise TypeError(f"Give a path, bytes, a binary file, a PIL image or a NumPy array, and not {type(image).__name__}.")


def _is_pil_image(image: object) -> TypeGuard[PIL.Image.Image]:
    return "PIL.Image" in sys.modules and isinstance(image, sys.modules["PIL.Image"].Image)


def _request(parts: list[memoryview], width: int = 0, height: int = 0) -> Request:
    _check_size(sum(part.nbytes for part in parts))
    return Request(_UNNAMED, parts=[part.cast("B") for part in parts if part.nbytes], width=width, height=height)


def _check_size(size: int) -> None:
    if size > _MAX_BYTES:
        raise ImageTooLargeError(_UNNAMED, f"it is over the limit of {_MAX_BYTES} bytes. Shrink it first.")


def _from_pixels(pixels: memoryview, layout: PixelLayout) -> Request:
    if layout.size == 0:
        raise UnsupportedImageError(_UNNAMED, f"it is {layout.width}×{layout.height}, so it has no pixels.")
    if layout.is_plain_rgb:
        return _request([pixels], layout.width, layout.height)
    _check_size(layout.size)
    before, after = tiff_around(layout)
    return _request([memoryview(before), pixels, memoryview(after)])


def _from_pil(image: PIL.Image.Image) -> Request:
    try:
        image.load()
    except (OSError, SyntaxError) as error:
        raise DamagedImageError(_UNNAMED, f"Pillow cannot decode it ({error}). Copy the file again.") from error
    orientation = image.getexif().get(_EXIF_ORIENTATION, 1)
    described: dict[str, Any] = {
        "orientation": int(orientation) if orientation in range(1, 9) else 1,
        "profile": image.info.get("icc_profile") or b"",
    }
    if image.mode in ("I", "F", "I;16B", "I;16L", "I;16N"):
        return _from_array(image, **described)

    if "transparency" in image.info or image.mode in ("P", "PA", "RGBa"):
        image = image.convert("LA" if image.mode in ("1", "L") else "RGBA")
    elif image.mode not in _MODES:
        image = image.convert("LA" if image.mode == "La" else "RGB")
    layout = PixelLayout(image.width, image.height, *_MODES[image.mode], is_cmyk=image.mode == "CMYK", **described)
    return _from_pixels(memoryview(image.tobytes()), layout)


def _from_array(image: object, orientation: int = 1, profile: bytes = b"") -> Request:
    import numpy

    array = numpy.asarray(image)
    if array.ndim != 2 and not (array.ndim == 3 and 1 <= array.shape[2] <= 4):
        raise UnsupportedImageError(
            _UNNAMED,
            f"its shape is {array.shape}. Give (height, width), or (height, width, channels) with up to 4 channels.",
        )
    # This copies nothing unless the type or the order in memory is another.
    array = numpy.ascontiguousarray(numpy.atleast_3d(array), _sample_type(array))
    height, width, channels = array.shape
    layout = PixelLayout(width, height, channels, 8 * array.itemsize, orientation=orientation, profile=profile)
    return _from_pixels(array.data, layout)


def _sample_type(array: numpy.typing.NDArray[Any]) -> str:
    if array.dtype.kind == "u" and array.itemsize <= 2:
        return f"<u{array.itemsize}"
    if array.dtype.kind != "f":
        raise UnsupportedImageError(
            _UNNAMED, f"its type is {array.dtype}, so white is unknown. Give uint8, uint16, or floats from 0 to 1."
        )
    if array.size > 0 and not -_MAX_OVERSHOOT <= array.min() <= array.max() <= 1 + _MAX_OVERSHOOT:
        raise UnsupportedImageError(
            _UNNAMED, f"its values run from {array.min():g} to {array.max():g}. Scale floats to run from 0 to 1."
        )
    return "<f4"
