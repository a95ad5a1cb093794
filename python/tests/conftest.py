"""The tests run on the installed wheel, since the package's source has no tool."""

from collections.abc import Iterator

import pytest
from support import TINY_MODEL

import biqa


@pytest.fixture(scope="session")
def model() -> Iterator[biqa.Model]:
    with biqa.Model(TINY_MODEL, threads=2) as shared:
        yield shared
