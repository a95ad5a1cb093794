#!/usr/bin/env bash
# Runs each command of the README and the two walk-throughs as it is written, outside the clone.
#
#   check-docs.sh [--update] BIQA [PAGE...]    BIQA is the full tool, as from `scripts/install.sh /tmp/biqa`
#
# A command must exit with 0, or with N if its comment says "exit code N". A ```text block must be what the command
# before it prints, with scores within 0.05 since processors round differently. --update rewrites such blocks.
# A few made-up images stand in for the data sets, so the figures that training prints here mean nothing.
set -euo pipefail

fail() {
  echo "error: $1" >&2
  exit "${2:-1}"
}

update=
if [[ ${1-} == --update ]]; then
  update=yes
  shift
fi
if [[ $# -eq 0 || ! -f $1 || ! -x $1 ]]; then
  sed -n '2,8s/^# \{0,1\}//p' "$0" >&2
  exit 2
fi
root=$(cd "$(dirname "$0")/.." && pwd -P)
tools=$(cd "$(dirname "$1")" && pwd -P)
[[ $(basename "$1") == biqa && $tools/ != "$root"/* ]] || fail "$1 is not a biqa that is installed outside the clone." 2
shift
[[ $# -gt 0 ]] || set -- README.md docs/ci.md docs/own-ratings.md

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export PATH=$tools:$PATH BIQA_CACHE=$work/cache
unset BIQA BIQA_DATA BIQA_MODEL BIQA_RESULTS
samples=$root/samples

# Prints "path,score" for 25 small images, which is the fewest that leave five for a test.
rated_images() {
  if [[ ! -d $work/rated ]]; then
    biqa synth "$samples/astronaut.png" --crop 224 --per-reference 24 --max-mixture 1 --out "$work/rated" \
      --verbosity quiet >/dev/null || return
  fi
  awk -F, -v folder="$work/rated" 'NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }
    { print folder "/" $column["path"] "," $column["score"] }' "$work/rated/images.csv"
}

prepare_readme() {
  cp -R "$samples" samples
  mkdir -p photos data/koniq/512x384
  cp "$samples/clock.png" photos/
  cp "$samples/rocket.jpg" photo.jpg
  cp "$samples/rocket.jpg" original.png
  cp "$samples/rocket.jpg" compressed.jpg
  local row=0 path score side labels=data/koniq/koniq10k_distributions_sets.csv
  rated_images >rated.list
  echo image_name,MOS,set >"$labels"
  while IFS=, read -r path score; do
    ((++row % 5)) && side=training || side="test"
    cp "$path" "data/koniq/512x384/$row.jpg"
    echo "$row.jpg,$score,$side" >>"$labels"
  done <rated.list
}

commit() {
  git add site
  git -c user.name=check -c user.email=check@example.com -c commit.gpgsign=false commit -qm "$1"
}

# A poor old photo that the branch touches, and a screenshot that cannot be judged.
prepare_ci() {
  mkdir -p site/screenshots
  cp "$root/scripts/quality-gate.sh" .
  cp "$samples/clock.png" site/
  cp "$root/tests/fixtures/awkward-images/clean.png" site/screenshots/
  git init -q
  commit "Add a photo"
  git update-ref refs/remotes/origin/main HEAD
  echo >>site/clock.png
  commit "Touch the photo"
}

prepare_ratings() {
  mkdir photos
  cp "$samples/clock.png" photos/
  { echo path,mos && rated_images; } >ratings.csv
}

run() {
  local command=$1 expected=0 code=0
  # These are what made the tool that is being checked.
  if [[ $command == scripts/install.sh* || $command == "dotnet test"* ]]; then
    echo "needs the clone: $command"
    return
  fi
  if [[ $command =~ \#.*exit\ code\ ([0-9]+) ]]; then expected=${BASH_REMATCH[1]}; fi
  bash -o pipefail -c "$command" >"$work/output" 2>"$work/errors" </dev/null || code=$?
  if [[ $code -ne $expected ]]; then
    cat "$work/output" "$work/errors" >&2
    fail "$page: this ended with $code, and not with $expected: $command"
  fi
  echo "ok: $command"
  commands=$((commands + 1))
}

is_last_output() {
  awk 'NR == FNR { shown[++lines] = $0; next }
    {
      if (split(shown[++seen], words) != NF) differs = 1
      for (i = 1; i <= NF; i++)
        if ($i != words[i] && !($i ~ /^[0-9]+\.[0-9]+$/ && ($i - words[i]) ^ 2 <= 0.05 ^ 2)) differs = 1
    }
    END { exit differs || seen != lines }' "$1" "$work/output"
}

# Reads the page on standard input, and leaves a copy with the real output in $work/page.
check_page() {
  local line block='' command=''
  : >"$work/page"
  while IFS= read -r line; do
    case $block:$line in
      :'```'?*)
        block=${line#'```'}
        : >"$work/shown"
        ;;
      text:'```')
        if [[ -z $update ]] && ! is_last_output "$work/shown"; then
          diff "$work/shown" "$work/output" >&2 || true
          fail "$page: the sample output is not what biqa prints. Pass --update to rewrite it."
        fi
        cat "$work/output" >>"$work/page"
        block=
        ;;
      *:'```') block= ;;
      text:*)
        printf '%s\n' "$line" >>"$work/shown"
        continue
        ;;
      sh:*\\) command+=$line$'\n' ;;
      sh:?*)
        run "$command$line"
        command=
        ;;
    esac
    printf '%s\n' "$line" >>"$work/page"
  done
}

for page in "$@"; do
  cd "$(mktemp -d "$work/page.XXXXXX")"
  case $page in
    README.md) prepare_readme ;;
    docs/ci.md) prepare_ci ;;
    docs/own-ratings.md) prepare_ratings ;;
    *) fail "$page is not README.md, docs/ci.md or docs/own-ratings.md." 2 ;;
  esac
  commands=0
  cp "$root/$page" "$work/written"
  check_page <"$work/written"
  [[ $commands -gt 0 ]] || fail "$page has no command to run."
  if [[ -n $update ]]; then cat "$work/page" >"$root/$page"; fi
  echo "$page: $commands commands ran as written."
done
