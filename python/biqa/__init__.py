"""Tells how good a picture looks to people, and what is wrong with it.

with biqa.Model() as model:
    result = model.assess("photo.jpg")
    print(result.score, result.faults)
"""

from biqa._errors import (
    BiqaError,
    DamagedImageError,
    DeviceUnavailableError,
    ImageError,
    ImageNotFoundError,
    ImageTooLargeError,
    InvalidInputError,
    InvalidModelError,
    ProcessError,
    UnsupportedImageError,
)
from biqa._images import ImageLike
from biqa._model import Model
from biqa._result import Result

__all__ = [
    "BiqaError",
    "DamagedImageError",
    "DeviceUnavailableError",
    "ImageError",
    "ImageLike",
    "ImageNotFoundError",
    "ImageTooLargeError",
    "InvalidInputError",
    "InvalidModelError",
    "Model",
    "ProcessError",
    "Result",
    "UnsupportedImageError",
]
