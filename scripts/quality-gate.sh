#!/usr/bin/env bash
# Fails when an image scores under SCORE or cannot be read.
#
#   quality-gate.sh [OPTION...] SCORE PATH...                  every image at the paths
#   quality-gate.sh --since REF [OPTION...] SCORE [PATH...]    only images committed since the branch left REF
#
# With --since, a changed image is compared with its old version: one that was poor before passes if it is no worse.
# These options go to `biqa predict`, each with its value: --fail-on, --max-drop, --exclude, --min-size and, without
# --since, --baseline.
#
# It leaves scores.csv, junit.xml, summary.md and report.html in $BIQA_RESULTS (default: .biqa-results), and exits as
# `biqa predict` does. $BIQA names the program and $BIQA_MODEL the model, if not the usual ones.
set -euo pipefail

usage() {
  sed -n '2,12s/^# \{0,1\}//p' "$0" >&2
  exit 2
}

results=${BIQA_RESULTS:-.biqa-results}
program=${BIQA:-biqa}
model=${BIQA_MODEL:-builtin}
gate=(--explain --output "$results/scores.csv" --junit "$results/junit.xml" --summary "$results/summary.md"
  --report "$results/report.html")

since=
baseline=
while [[ ${1-} == --* ]]; do
  [[ -n ${2-} && $2 != -* ]] || usage
  case $1 in
    --since) since=$2 ;;
    --baseline) baseline=$2 ;;
    --fail-on | --max-drop | --exclude | --min-size) gate+=("$1" "$2") ;;
    *) usage ;;
  esac
  shift 2
done
[[ $# -ge 2 || ($# -eq 1 && -n $since) ]] || usage
[[ -z $since || -z $baseline ]] || usage
gate+=(--fail-under "$1")
shift

if [[ -z $since ]]; then
  [[ -z $baseline ]] || gate+=(--baseline "$baseline")
  "$program" predict --model "$model" "${gate[@]}" -- "$@"
  exit
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/old"
touch "$work/new.list" "$work/old.list" "$work/baseline.csv"

if ! base=$(git merge-base "$since" HEAD); then
  echo "error: git cannot tell where this branch left $since. Fetch that branch, with its whole history." >&2
  exit 2
fi
# Through a file, so that a failing git stops the gate and does not pass for "nothing changed".
git diff -z --raw --no-abbrev --find-renames -l0 --relative --diff-filter=d "$base" HEAD -- "$@" >"$work/changes" || exit 2

shopt -s nocasematch
endings='\.(jpe?g|jpe|jfif|a?png|webp|tiff?|bmp|gif|hei[cf]|hif|avif|jxl|jp[2fx]|j2[kc])$'
while IFS=' ' read -r -d '' _ _ old_content new_content status && IFS= read -r -d '' old; do
  new=$old
  if [[ $status == R* ]]; then IFS= read -r -d '' new; fi
  [[ $new =~ $endings && ! -d $new ]] || continue
  if [[ $status != A && $old =~ $endings ]]; then
    # Only its name or its mode has changed.
    [[ $old_content != "$new_content" ]] || continue
    # The old version goes under the new name. --filters fetches it if Git LFS holds it.
    mkdir -p "$(dirname "$work/old/$new")"
    git cat-file --filters --path="$(git rev-parse --show-prefix)$old" "$old_content" >"$work/old/$new" || exit 2
    printf '%s\0' "$new" >>"$work/old.list"
  fi
  printf '%s\0' "$new" >>"$work/new.list"
done <"$work/changes"

if [[ -s $work/old.list ]]; then
  [[ $program != */* || $program == /* ]] || program=$PWD/$program
  [[ $model == builtin || $model == /* ]] || model=$PWD/$model
  # An old version that cannot be read (exit code 3) just leaves its image without a baseline.
  code=0
  (cd "$work/old" && "$program" predict --model "$model" --explain --from ../old.list --output ../baseline.csv) \
    2>"$work/errors" || code=$?
  if [[ $code -ne 0 && $code -ne 3 ]]; then
    cat "$work/errors" >&2
    exit 2
  fi
fi

[[ -s $work/new.list ]] || echo "No image has changed since $since." >&2
"$program" predict --model "$model" "${gate[@]}" --baseline "$work/baseline.csv" --from "$work/new.list" --allow-empty
