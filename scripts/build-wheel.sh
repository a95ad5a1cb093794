#!/usr/bin/env bash
# Builds the Python package for this platform into artifacts/wheels. It needs the .NET 10 SDK and Python.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../python"
wheels=../artifacts/wheels
rm -f "$wheels"/biqa-*.whl

if command -v hatchling >/dev/null; then
  hatchling build --target wheel --directory "$wheels"
elif ! python3 -m pip wheel --wheel-dir "$wheels" .; then
  echo "If pip could not download hatchling, install that first. Debian calls it python3-hatchling." >&2
  exit 2
fi
