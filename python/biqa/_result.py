from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any


@dataclass(frozen=True)
class Result:
    """What a model says of one image. The fields are the JSON keys of `biqa predict`."""

    path: str
    """The path as it was given, or "image" for one in memory."""

    score: float
    """On the model's scale. The built-in model's runs from 0 to 100, higher for better."""

    faults: list[str]
    """The names of what is wrong, with the worst first."""

    width: int
    height: int

    strengths: dict[str, float] = field(default_factory=dict)
    """A number from 0 to 1 for each fault that the model knows."""

    passed: bool | None = None
    """None unless the model was given `fail_under` or `fail_on`."""

    reasons: list[str] = field(default_factory=list)
    """Why the image did not pass."""

    warnings: list[str] = field(default_factory=list)
    """What the decoder complained of."""

    frames: int = 1
    """How many pages or frames the file has."""

    frame: int = 1
    """The one that gave the score, from 1."""

    deviation: float | None = None
    """How unsure the model is, if it says."""


def result_of(row: Mapping[str, Any]) -> Result:
    return Result(**{key.name: row[key.name] for key in fields(Result) if key.name in row})
