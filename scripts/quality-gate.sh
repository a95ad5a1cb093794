#!/usr/bin/env bash
# Fails when an image scores under SCORE or cannot be read.
#
#   quality-gate.sh SCORE PATH...                  every image at the paths
#   quality-gate.sh --since REF SCORE [PATH...]    only images committed since the branch left REF
#
# It leaves scores.csv, junit.xml and report.html in $BIQA_RESULTS (default: .biqa-results), and exits as
# `biqa predict` does. $BIQA names the program and $BIQA_MODEL the model, if not the usual ones.
set -euo pipefail

usage() {
  sed -n '2,8s/^# \{0,1\}//p' "$0" >&2
  exit 2
}

since=
if [[ ${1-} == --since ]]; then
  [[ -n ${2-} && $2 != -* ]] || usage
  since=$2
  shift 2
fi
[[ $# -ge 2 || ($# -eq 1 && -n $since) ]] || usage
score=$1
shift

results=${BIQA_RESULTS:-.biqa-results}
predict=("${BIQA:-biqa}" predict --model "${BIQA_MODEL:-builtin}" --fail-under "$score"
  --output "$results/scores.csv" --junit "$results/junit.xml" --report "$results/report.html")

if [[ -z $since ]]; then
  "${predict[@]}" -- "$@"
  exit
fi

# Through a file, so that a failing git stops the gate and does not pass for "nothing changed".
changed=$(mktemp)
trap 'rm -f "$changed"' EXIT
git diff -z --name-only --relative --diff-filter=d "$since...HEAD" -- "$@" >"$changed" || exit 2

shopt -s nocasematch
endings='\.(jpe?g|jpe|jfif|a?png|webp|tiff?|bmp|gif|hei[cf]|hif|avif|jxl|jp[2fx]|j2[kc])$'
images=()
while IFS= read -r -d '' file; do
  if [[ $file =~ $endings ]]; then images+=("$file"); fi
done <"$changed"

if [[ ${#images[@]} -eq 0 ]]; then
  echo "No image has changed since $since." >&2
  exit 0
fi
printf '%s\0' "${images[@]}" >"$changed"
"${predict[@]}" --from "$changed"
