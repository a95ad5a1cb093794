#!/usr/bin/env bash
# Packs biqa for a Linux machine that has PyTorch, and neither .NET nor a network.
set -euo pipefail

usage="usage: $0 [--with-models] FOLDER [FILE_OR_FOLDER]...

Writes biqa into FOLDER, with its .NET runtime and without libtorch, in checked parts of at most 50 MiB. Weights and
data sets that you name go in too. On the other machine, run: bash FOLDER/unpack.sh
  --with-models  add the built-in and HyperIQA models, which the default recipe without a GPU needs too"

fail() {
  echo "$1" >&2
  exit 2
}

models=false
case ${1-} in
  -h | --help) echo "$usage" && exit 0 ;;
  --with-models) models=true && shift ;;
esac
[[ ${1-} == [!-]* ]] || fail "$usage"
[[ -z $(ls -A "$1" 2>/dev/null) ]] || fail "error: $1 is not empty. Name a new folder."
out=$(realpath -m "$1")
shift

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
pack=$work/biqa-offline
mkdir -p "$pack"/{data,check/photos}
for given in "$@"; do
  [[ -e $given ]] || fail "error: $given: there is no such file or folder."
  place=$pack/data/$(basename "$(realpath -s "$given")")
  [[ ! -e $place ]] || fail "error: $given has the name of something before it. Rename one of them."
  ln -s "$(realpath "$given")" "$place"
done

# The benchmark times training beside the bare backbone. It shares the command's runtime.
for project in tests/HyperIqa.Benchmarks src/HyperIqa.Cli; do
  dotnet publish "$root/$project" --runtime linux-x64 --self-contained --output "$pack/program" --verbosity quiet \
    --artifacts-path "$root/artifacts/offline-build" -p:TorchBackend=own -p:RunAnalyzers=false -p:DebugType=none \
    -p:BiqaIncludeBuiltinModel=$models -p:BiqaIncludeHyperIqaModel=$models >&2
done
rm -f "$pack"/program/{libSkiaSharp.so,*.xml}

cp "$root"/scripts/check-gpu.sh "$pack"
cp "$root"/scripts/offline/biqa "$pack"
cp "$root"/samples/{chelsea.png,clock.png,rocket.jpg} "$pack/check/photos"
cp "$root"/tests/fixtures/format-3/{siglip.safetensors,finished/model.safetensors} "$pack/check"

mkdir -p "$out"
tar --create --dereference --directory "$work" biqa-offline | gzip | split --bytes 50M -d -a 4 - "$out/part-"
cp "$root/scripts/offline/unpack.sh" "$out"
(cd "$out" && sha256sum part-* >SHA256SUMS && du -ch part-*)
