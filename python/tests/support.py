import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).absolute().parents[2]
IMAGES = ROOT / "tests/fixtures/awkward-images"
PHOTO = IMAGES / "clean.png"
TINY_MODEL = ROOT / "tests/fixtures/format-3/finished/model.safetensors"

# The environment of a machine that has Python and no .NET.
BARE = {"PATH": str(Path(sys.executable).parent)}


def run_biqa(*arguments: str | os.PathLike[str]) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["biqa", *arguments], env=BARE, capture_output=True, text=True, check=False)


def predict(*arguments: str | os.PathLike[str]) -> list[dict[str, Any]]:
    """Returns the command's rows."""
    rows = run_biqa("predict", *arguments, "--explain", "--strengths", "--format", "json")
    assert rows.stdout, rows.stderr
    return json.loads(rows.stdout)
