# shellcheck shell=bash
# Shared by the checks in this folder. Each runs in a folder of its own, and leaves the clone's bin and obj alone.
# With BIQA_CHECKS set to a folder, builds are kept there and used again as they are. Empty it after a change.
set -euo pipefail
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1 DOTNET_CLI_UI_LANGUAGE=en MSBUILDTERMINALLOGGER=off
export MSBUILDDISABLENODEREUSE=1 RunAnalyzers=false

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
builds=${BIQA_CHECKS:-$work}
export ArtifactsPath=$builds/artifacts BIQA_CACHE=$work/cache
cd "$work"

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

pass() { echo "ok: $*"; }

# need PROGRAM DEBIAN_PACKAGE
need() { command -v "$1" >/dev/null || fail "this check needs $1. On Debian: apt-get install $2"; }

# Shows a command's output only if it fails.
quietly() { "$@" >"$work/log" 2>&1 || fail "$* ended with $?: $(tail -n 30 "$work/log")"; }

# refused TEXT COMMAND...: the command must end with 2, and say TEXT.
refused() {
  local status=0
  "${@:2}" >"$work/log" 2>&1 || status=$?
  [[ $status == 2 && $(<"$work/log") == *"$1"* ]] || fail "${*:2} ended with $status, and should say '$1': $(<"$work/log")"
}

# publish NAME [OPTION]...: the command, in $builds/NAME.
publish() { [[ -d $builds/$1 ]] || quietly dotnet publish "$root/src/HyperIqa.Cli" --output "$builds/$1" "${@:2}"; }

build_helper() {
  [[ -d $builds/helper ]] || quietly dotnet build "$root/tests/HyperIqa.PlatformChecks" --output "$builds/helper"
}

helper() { dotnet "$builds/helper/HyperIqa.PlatformChecks.dll" "$@"; }

# The small model of a method among the fixtures, as METHOD.safetensors.
unpack_model() { gzip -dc "$root/tests/fixtures/format-1/$1.safetensors.gz" >"$1.safetensors"; }

# same_scores WHAT A.csv B.csv [POINTS]: the second columns must agree to that many points, or to 0.001.
same_scores() {
  local largest
  largest=$(paste <(cut -d, -f2 "$2") <(cut -d, -f2 "$3") | tr -d '\r' | awk -F'\t' -v limit="${4:-0.001}" '
    NR > 1 { if ($1 == "" || $2 == "") missing = 1; gap = $1 - $2; if (gap < 0) gap = -gap; if (gap > most) most = gap }
    END { printf "%.4f", most; exit missing || NR < 2 || most > limit + 0.00001 }') || fail "$1: $(paste "$2" "$3")"
  pass "$1, to $largest"
}
