"""Describes pixels as an uncompressed TIFF, so that the tool treats them as it treats a file's."""

import struct
from dataclasses import dataclass

_SHORT, _LONG, _BYTES = 3, 4, 7


@dataclass(frozen=True)
class PixelLayout:
    """Rows from the top with no padding, and each pixel's channels together."""

    width: int
    height: int
    channels: int
    """Grey, grey and alpha, RGB, or RGBA."""

    bits: int = 8
    """8 or 16 for whole numbers, and 32 for floats from 0 to 1. They are little-endian."""

    is_cmyk: bool = False
    orientation: int = 1
    """As in EXIF."""

    profile: bytes = b""
    """An ICC profile, or nothing for sRGB."""

    @property
    def is_plain_rgb(self) -> bool:
        return self == PixelLayout(self.width, self.height, channels=3)

    @property
    def size(self) -> int:
        """The number of bytes."""
        return self.width * self.height * self.channels * self.bits // 8


def tiff_around(layout: PixelLayout) -> tuple[bytes, bytes]:
    """Returns the bytes that go before the pixels and after them."""
    start = 8
    padding = layout.size % 2
    profile = layout.profile + bytes(len(layout.profile) % 2)
    profile_start = start + layout.size + padding
    has_alpha = layout.channels in (2, 4) and not layout.is_cmyk

    def entry(tag: int, kind: int, value: int, count: int = 1) -> bytes:
        return struct.pack("<HHII", tag, kind, count, value)

    entries = [
        entry(256, _LONG, layout.width),
        entry(257, _LONG, layout.height),
        entry(258, _SHORT, layout.bits),
        entry(262, _SHORT, 5 if layout.is_cmyk else 2 if layout.channels > 2 else 1),  # CMYK, RGB or grey
        entry(273, _LONG, start),
        entry(274, _SHORT, layout.orientation),
        entry(277, _SHORT, layout.channels),
        entry(279, _LONG, layout.size),
        *([entry(338, _SHORT, 2)] if has_alpha else []),  # The colours are not multiplied by the alpha.
        entry(339, _SHORT, 3 if layout.bits == 32 else 1),  # Floats or unsigned integers
        *([entry(34675, _BYTES, profile_start, len(layout.profile))] if profile else []),
    ]
    directory = struct.pack("<H", len(entries)) + b"".join(entries) + bytes(4)
    return b"II*\0" + struct.pack("<I", profile_start + len(profile)), bytes(padding) + profile + directory
