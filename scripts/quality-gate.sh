#!/usr/bin/env bash
# Fails when an image scores under SCORE or cannot be read.
#
#   quality-gate.sh [OPTION...] SCORE PATH...                  every image at the paths
#   quality-gate.sh --since REF [OPTION...] SCORE [PATH...]    only images committed since the branch left REF
#
# With --since, a changed image is compared with its old version: one that was poor before passes if it is no worse.
# These options go to `biqa predict`, each with its value: --fail-on, --max-drop, --exclude, --min-size and, without
# --since, --baseline. So does --allow-reshaping.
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
  if [[ $1 == --allow-reshaping ]]; then
    gate+=("$1")
    shift
    continue
  fi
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
# A run that stops early must not leave the last one's results to be shown as its own.
rm -f "$results/scores.csv" "$results/junit.xml" "$results/summary.md" "$results/report.html"

if [[ -z $since ]]; then
  [[ -z $baseline ]] || gate+=(--baseline "$baseline")
  "$program" predict --model "$model" "${gate[@]}" -- "$@"
  exit
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/old" "$work/deleted"
touch "$work/new.list" "$work/old.list" "$work/baseline.csv"

if ! base=$(git merge-base "$since" HEAD); then
  echo "error: git cannot tell where this branch left $since. Fetch that branch, with its whole history." >&2
  exit 2
fi
if [[ $# -gt 0 ]] && ! git ls-files --error-unmatch --with-tree="$base" -- "$@" >/dev/null; then
  echo "error: that path is neither on this branch nor on $since. Check it." >&2
  exit 2
fi
# Through files, so that a failing git stops the gate and does not pass for "nothing changed".
list_changes() { git diff -z --raw --no-abbrev --find-renames -l0 --relative "$base" HEAD "$@"; }
list_changes --diff-filter=D -- "$@" >"$work/deletions" || exit 2
list_changes --diff-filter=d -- "$@" >"$work/changes" || exit 2

shopt -s nocasematch
endings='\.(jpe?g|jpe|jfif|a?png|webp|tiff?|bmp|gif|hei[cf]|hif|avif|jxl|jp[2fx]|j2[kc])$'

# Sets $record to the file that notes the deletion of image $1, whatever its ending and Unicode form.
find_record() {
  local LC_ALL=C name=$1
  while [[ $name =~ $endings ]]; do name=${name%.*}; done
  if [[ $name == *[![:print:]]* ]] && perl -MUnicode::Normalize -e '' 2>/dev/null; then
    name=$(printf %s "$name" | perl -MUnicode::Normalize -pe 'utf8::decode($_); $_ = NFC($_); utf8::encode($_)')
  fi
  record=$work/deleted/$name.was
}

# Adds an empty file of the name $1 to those that the baseline is made from.
add_old() {
  mkdir -p "$(dirname "$work/old/$1")"
  : >"$work/old/$1"
  printf '%s\0' "$1" >>"$work/old.list"
}

# Adds the content $2, which had the name $1, under the image's new name $3.
add_old_version() {
  add_old "$3"
  git cat-file --filters --path="$(git rev-parse --show-prefix)$1" "$2" >"$work/old/$3" || exit 2
  # CI runners often turn Git LFS's filter off. If this fails too, the pointer stays, and biqa refuses it.
  if head -c 23 "$work/old/$3" | grep -qF 'version https://git-lfs' &&
    GIT_LFS_SKIP_SMUDGE=0 git lfs smudge <"$work/old/$3" >"$work/fetched"; then
    mv "$work/fetched" "$work/old/$3"
  fi
}

while IFS=' ' read -r -d '' _ _ old_content _ && IFS= read -r -d '' old; do
  [[ $old =~ $endings ]] || continue
  find_record "$old"
  mkdir -p "$(dirname "$record")"
  printf '%s\0' "$old_content" "$old" >>"$record"
done <"$work/deletions"

while IFS=' ' read -r -d '' _ _ old_content new_content status && IFS= read -r -d '' old; do
  new=$old
  if [[ $status == R* ]]; then IFS= read -r -d '' new; fi
  [[ $new =~ $endings && ! -d $new ]] || continue
  if [[ $status == A ]]; then
    # To git, an image that is saved in another format is one deleted file and one added.
    find_record "$new"
    if [[ -f $record ]]; then
      { IFS= read -r -d '' old_content && IFS= read -r -d '' old; } <"$record"
      add_old_version "$old" "$old_content" "$new"
      : >"$work/followed.$old_content"
    fi
  elif [[ $old =~ $endings ]]; then
    # Only its name or its mode has changed.
    [[ $old_content != "$new_content" ]] || continue
    add_old_version "$old" "$old_content" "$new"
  fi
  printf '%s\0' "$new" >>"$work/new.list"
done <"$work/changes"

# The other deleted images need no score. Each gets an error row in the baseline, which biqa counts as gone.
while IFS=' ' read -r -d '' _ _ old_content _ && IFS= read -r -d '' old; do
  if [[ $old =~ $endings && ! -f $work/followed.$old_content ]]; then add_old "$old"; fi
done <"$work/deletions"

if [[ -s $work/old.list ]]; then
  [[ $program != */* || $program == /* ]] || program=$PWD/$program
  [[ ! -e $model || $model == /* ]] || model=$PWD/$model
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
