#!/usr/bin/env bash
# Checks and joins the parts beside it into ./biqa-offline, and finds PyTorch's libtorch.
# Arguments, such as --device cuda, go to biqa doctor.
set -euo pipefail
parts=$(dirname "${BASH_SOURCE[0]}")

if ! (cd "$parts" && sha256sum --check --quiet SHA256SUMS); then
  echo "error: a part is missing or damaged. Copy those that are named above again." >&2
  exit 2
fi
while read -r _ part; do cat "$parts/$part"; done <"$parts/SHA256SUMS" | tar --extract --gzip --no-same-owner
biqa-offline/biqa doctor --model biqa-offline/check/model.safetensors "$@"
echo "Run biqa-offline/biqa, or biqa-offline/check-gpu.sh to try the GPU." >&2
