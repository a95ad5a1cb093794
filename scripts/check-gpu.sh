#!/usr/bin/env bash
# Tries biqa on a GPU, the most telling step first. It runs from the folder that scripts/pack-offline.sh packs.
set -euo pipefail

usage="usage: $0 [--device DEVICE] [--minutes N] [--splits N] [--out FOLDER] [--set KEY=VALUE]...

Keeps each step's result in FOLDER (gpu-check), and goes on where it stopped. It exits with 0 once every step has
passed, with 1 if one has failed, and with 3 if its time ran out first.
  --device   cuda by default
  --minutes  how long to work, 9 by default. No command runs for more than nine minutes at a time
  --splits   how many splits of LIVE Challenge the paper's recipe is to run on, 10 by default
  --set      changes the paper's recipe, as in network.hyper=false"

here=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
device=cuda minutes=9 splits=10 out=gpu-check changes=()
while (($#)); do
  case $1:${2-} in
    -h:* | --help:*) echo "$usage" && exit 0 ;;
    --device:?*) device=$2 ;;
    --minutes:[1-9] | --minutes:[1-9]*[0-9]) minutes=$2 ;;
    --splits:[1-9] | --splits:[1-9]*[0-9]) splits=$2 ;;
    --out:?*) out=$2 ;;
    --set:*=*) changes+=("$2") ;;
    *) echo "$usage" >&2 && exit 2 ;;
  esac
  shift 2
done
if [[ ! -x $here/biqa ]]; then
  echo "error: run the copy of this script that scripts/pack-offline.sh packs." >&2
  exit 2
fi
mkdir -p "$out/work"
cd "$out/work"

# A stopped training needs this long to save its checkpoint.
readonly grace=30 slice=510 out_of_time=3
deadline=$((SECONDS + 60 * minutes - grace))

# Runs biqa in slices. Each is stopped by SIGTERM, and the same command then goes on from its checkpoint.
biqa() {
  local left status=124
  while [[ $status == 124 || $status == 137 && $left -le $((SECONDS - began)) ]]; do
    left=$((deadline - SECONDS < slice ? deadline - SECONDS : slice)) began=$SECONDS status=0
    ((left > 0)) || return $out_of_time
    timeout --foreground --kill-after $grace $left "$here/biqa" "$@" || status=$?
  done
  ((status == 0)) || return 1
}

# step NAME COMMAND...: a step that has passed is not run again. One that has failed is, on the next call.
failed=0
step() {
  local result=../$1.txt status
  [[ ! -f $result ]] || return 0
  echo "== $1" >&2
  set +e
  (set -e && "${@:2}") >"$result.part" 2>>"../$1.log"
  status=$?
  set -e
  cat "$result.part"
  case $status in
    0) mv "$result.part" "$result" && rm -f "../$1.failed" ;;
    "$out_of_time") rm "$result.part" && echo "Out of time. Run this again to go on." >&2 && exit $out_of_time ;;
    *) mv "$result.part" "../$1.failed" && failed=1 && echo "FAILED: $(tail -n 3 "../$1.log")" >&2 ;;
  esac
}

small="network.backbone=resnet18 network.pretrained=false"
declare -A recipes=(
  [hyperiqa/paper]="$small crops.epochs=1 crops.patches_per_image=1 crops.batch=3"
  [hyperiqa/quick]="$small windows.steps=2 windows.lone_patches=2"
  [kernel/quick]="network.backbone=siglip.safetensors network.head_channels=16 network.tokens=64 network.blocks=3
    fast.tokens=0 regression.penalty=0.03"
  [opinion-free/quick]="$small ranking.epochs=1 images.test_patches=0"
  [deepbqa/quick]="network.widths=8,8,8,8,8,8,8,8 error.max_steps=2 sensitivity.max_steps=2"
  [hallucinated/quick]="$small losses.pretrained=false network.layers=1 network.generator_width=4 images.patch=32
    images.stride=32 generator.steps=2 regressor.steps=2 regressor.batch=2 alternating.steps=2 alternating.batch=1"
)

# A few distorted patches, with made-up ratings.
make_images() {
  cp "$here/check/siglip.safetensors" .
  biqa synth "$here/check/photos" --out set --crop 224 --per-reference 2 --types noise,jpeg --resume
  awk -F, 'NR == 1 { print "path,reference,mos"; next } { print "set/" $1 ",set/" $2 "," 5 + NR * 37 % 90 }' \
    set/images.csv >rated.csv
}

# agree WHAT A.csv B.csv POINTS: the scores, on a scale to 100, must differ by no more than that.
agree() {
  paste -d, <(cut -d, -f2 "$2") <(cut -d, -f2 "$3") | awk -F, -v what="$1" -v limit="$4" '
    NR > 1 { gap = $1 > $2 ? $1 - $2 : $2 - $1; if (gap > most) most = gap; if ($1 == "" || $2 == "") missing = 1 }
    END { printf "%s: at most %.4f apart (limit %s)\n", what, most, limit; exit missing || NR < 2 || most > limit }'
}

against_the_cpu() {
  local run=${1/\//-} options=(--recipe "$1" --dataset rated.csv) setting side
  [[ $1 != opinion-free/* ]] || options[3]=set
  for setting in ${recipes[$1]}; do options+=(--set "$setting"); done
  score() { biqa predict set/images --model "$run/$1" --device "$2" --precision fp32 --format csv >"$run/$3.csv"; }
  for side in "cpu cpu" "device $device"; do
    biqa train "${options[@]}" --device "${side#* }" --precision fp32 --out "$run/${side% *}" --resume >/dev/null
  done
  score cpu cpu expected
  score cpu "$device" scored-there
  score device cpu trained-there
  agree "scored on $device" "$run/expected.csv" "$run/scored-there.csv" 0.5

  # Each step of training compounds the differences in rounding.
  agree "trained on $device" "$run/expected.csv" "$run/trained-there.csv" 10
}

training_speed() {
  local steps=20
  [[ $device != cpu ]] || steps=1
  BIQA_PROGRAM=HyperIqa.Benchmarks biqa training "$device" "$here/check/photos" $steps "${changes[@]}"
}

# The medians over the first N splits. Those that have ended are kept.
paper() {
  local backbone=resnet50.tv_in1k options=() setting
  [[ -f ${BIQA_CACHE:-$here/data}/resnet50-0676ba61.pth ]] || backbone=resnet50.a1_in1k
  for setting in "network.backbone=$backbone" "${changes[@]}"; do options+=(--set "$setting"); done
  echo "The paper starts from resnet50.tv_in1k, and has an SRCC of 0.859. This run: ${options[*]}"
  biqa eval --splits "$1" --dataset livec --recipe paper "${options[@]}" --device "$device" --out livec
}

step 1-doctor biqa doctor --device "$device" --model "$here/check/model.safetensors"
((failed == 0)) || exit 1
step 2-images make_images
for recipe in hyperiqa/paper hyperiqa/quick {kernel,opinion-free,deepbqa,hallucinated}/quick; do
  step "2-${recipe/\//-}" against_the_cpu "$recipe"
done
step 3-speed training_speed
for ((split = 1; split <= splits; split++)); do
  step "4-paper-$split" paper $split
  [[ -f ../4-paper-$split.txt ]] || break
done
exit $failed
