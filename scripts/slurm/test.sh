#!/usr/bin/env bash
# Tests the submit scripts on a real one-machine Slurm cluster, which it starts and stops.
#
#   BIQA=path/to/biqa scripts/slurm/test.sh
#
# Three splits, one of them requeued half way, must equal the same evaluation run alone. So must three shards.
# It needs Debian's slurmctld, slurmd and iproute2. The cluster has no authentication: see local-cluster.sh.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
fail() { echo "FAILED: $*" >&2; exit 1; }

if [[ ${1-} != --on-local-cluster ]]; then
  BIQA=$(command -v "${BIQA:-biqa}") || fail "biqa is not a command. Install it, or set BIQA to its path."
  BIQA=$(realpath "$BIQA") exec "$here/local-cluster.sh" "$here/test.sh" --on-local-cluster
fi

work=$(mktemp -d -t 'biqa slurm test 100%a XXXXXX')
finish() {
  local status=$?
  ((status == 0)) || tail -n 20 "$work"/*/logs/*.log >&2 || true
  scancel --partition=local
  rm -rf "$work"
}
trap finish EXIT
cd "$work"
export BIQA_CACHE=$work/cache

# within SECONDS COMMAND…   waits until the command succeeds
within() {
  local deadline=$((SECONDS + $1))
  shift
  until "$@"; do
    ((SECONDS < deadline)) || fail "waited in vain for: $*"
    sleep 0.2
  done
}
has_ended() { [[ -z $(squeue --noheader --jobs="$1") ]]; }
exit_code() { scontrol --oneliner show job "$1" | sed 's/.* ExitCode=\([0-9]*:[0-9]*\).*/\1/'; }

# Identical files stay on one side of a split, so each copy of a sample gets a tail of its own.
mkdir photos
echo path,mos >ratings.csv
mos=0
for copy in 1 2 3 4 5 6; do
  for sample in "$here"/../../samples/*.{png,jpg}; do
    name=photos/$copy-${sample##*/}
    { cat "$sample"; echo "$copy"; } >"$name"
    mos=$(((mos + 37) % 101))
    echo "$name,$mos" >>ratings.csv
  done
done
tiny=(
  --dataset ratings.csv --device cpu --precision fp32 --threads 1 --recipe quick --set checkpoint_seconds=1
  --ignore-near-copies --keep-models
  --set network.backbone=resnet18 --set network.pretrained=false --set images.short_side=224 --set windows.steps=80
)

echo "An evaluation through Slurm, with the last split requeued as at its time limit"
jobs=$("$here/submit-eval.sh" --time=30 3 "$work/shared" "${tiny[@]}")
within 900 test -f shared/split-03/checkpoint.safetensors
scancel --batch --signal=USR1 "${jobs% *}_3"
within 900 has_ended "${jobs#* }"
[[ $(exit_code "${jobs#* }") == 0:0 ]] || fail "the merging job failed."
grep -q 'restart 1' shared/logs/split-3.log || fail "split 3 was not requeued."
grep -q 'Stopping' shared/logs/split-3.log || fail "split 3 was not told to save its work."
grep -q 'split 3: resuming' shared/logs/split-3.log || fail "split 3 did not resume."
[[ $(cat shared/logs/split-*.log | grep -c 'restart 1') == 1 ]] || fail "another split was requeued too."
! grep -Eq 'starting|resuming' shared/logs/merge.log || fail "the merging job trained."

echo "The same evaluation alone"
BIQA_CACHE=$work/other-cache "$BIQA" eval --splits 3 --out alone "${tiny[@]}"
for file in figures.json split-0{1,2,3}/{split.csv,log.jsonl,model.safetensors,predictions.csv,figures.json}; do
  cmp "shared/$file" "alone/$file" || fail "$file differs."
done

echo "A prediction through Slurm, with one file that cannot be read, and the same alone"
echo 'not an image' >photos/1-broken.png
predict=(photos/1-* --model alone/split-01/model.safetensors --device cpu --precision fp32 --threads 1)
jobs=$("$here/submit-predict.sh" 3 sharded "${predict[@]}")
within 900 has_ended "${jobs#* }"
[[ $(exit_code "${jobs#* }") == 3:0 ]] || fail "the merging job did not report the unreadable file."
"$BIQA" predict "${predict[@]}" --format jsonl >alone.jsonl || (($? == 3))
[[ $(grep -c '"score"' alone.jsonl) == 5 ]] || fail "five photos should have scores."
cmp sharded/scores.jsonl alone.jsonl || fail "the scores differ."
[[ $(sort sharded/shard-*.jsonl) == "$(sort alone.jsonl)" ]] || fail "the shards overlap, or leave a gap."

echo "Passed: Slurm's results equal those made alone, byte for byte."
