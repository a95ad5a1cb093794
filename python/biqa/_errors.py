"""One class for each of the tool's kinds of error."""

from collections.abc import Mapping
from typing import Any


class BiqaError(Exception):
    """The base of every error of this package."""


class InvalidInputError(BiqaError):
    """An option has a wrong value."""


class InvalidModelError(BiqaError):
    """The model is missing, damaged, or of a later format."""


class DeviceUnavailableError(BiqaError):
    """The model needs a device or a native library that is not there."""


class ProcessError(BiqaError):
    """The scoring process has ended. Unless the model was closed, the next call starts another."""


class ImageError(BiqaError):
    """One image cannot be used, and others may be fine. As a result of `assess_many`, it has not passed."""

    score = None
    passed = False

    def __init__(self, path: str, cause: str) -> None:
        super().__init__(path, cause)
        self.path = path
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.path}: {self.cause}"


class ImageNotFoundError(ImageError):
    """The file is missing, or cannot be opened."""


class DamagedImageError(ImageError):
    """The image is cut short or corrupt."""


class UnsupportedImageError(ImageError):
    """It is no image, or an image of a kind that biqa does not read."""


class ImageTooLargeError(ImageError):
    """The image is over a limit on size."""


_IMAGE_ERRORS: dict[str, type[ImageError]] = {
    "ImageNotFound": ImageNotFoundError,
    "DamagedImage": DamagedImageError,
    "UnsupportedImage": UnsupportedImageError,
    "ImageTooLarge": ImageTooLargeError,
}
_OTHER_ERRORS: dict[str, type[BiqaError]] = {
    "InvalidModel": InvalidModelError,
    "DeviceUnavailable": DeviceUnavailableError,
}


def error_of(row: Mapping[str, Any]) -> BiqaError:
    """Returns the error that one of the tool's error rows describes."""
    kind = row["error_kind"]
    if kind in _IMAGE_ERRORS:
        return _IMAGE_ERRORS[kind](row["path"], row["error"])
    return _OTHER_ERRORS.get(kind, InvalidInputError)(row["error"])
