#!/usr/bin/env bash
# The batch script of every job that submit-eval.sh and submit-predict.sh submit.
#
#   job.sh split|merge-splits|shard|merge-shards BIQA COUNT RUN [ARGUMENT…]
set -euo pipefail

step=$1 biqa=$2 count=$3 run=$4
shift 4
most_restarts=20
# The plain id of an array's last task is also that of the whole array.
job=${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}

# Slurm sends USR1 a minute before the time limit. The requeue then sends TERM, on which biqa saves its work.
requeue() { ((${SLURM_RESTART_COUNT:-0} >= most_restarts)) || scontrol requeue "$job" || true; }
trap requeue USR1
trap : TERM

# Bash runs a trap at once only while it is in `wait`, which the trap then cuts short.
run_biqa() {
  "$biqa" "$@" &
  local child=$!
  while kill -0 "$child" 2>/dev/null; do wait "$child" || true; done
  wait "$child"
}

# A failed gate (1) and unreadable images (3) are for the merging job to report, so they must not cancel it.
allow() { [[ " ${*:2} " == *" $1 "* ]] || exit "$1"; }

shard_file() { echo "$run/shard-$1-of-$count.jsonl"; }

echo "$(date -u +%FT%TZ) $step, job $job on $(hostname), restart ${SLURM_RESTART_COUNT:-0}" >&2
case $step in
  split) run_biqa eval --splits "$count" --split "$SLURM_ARRAY_TASK_ID" --out "$run" "$@" || allow $? 3 ;;
  merge-splits) run_biqa eval --splits "$count" --out "$run" "$@" ;;
  shard)
    run_biqa predict --shard "$SLURM_ARRAY_TASK_ID/$count" --format jsonl --resume \
      --output "$(shard_file "$SLURM_ARRAY_TASK_ID")" "$@" || allow $? 1 3
    ;;
  merge-shards)
    for ((shard = 1; shard <= count; shard++)); do cat -- "$(shard_file "$shard")"; done >"$run/scores.jsonl.partial"
    mv -- "$run/scores.jsonl.partial" "$run/scores.jsonl"
    # Without the record of an earlier merge, biqa goes by the shards' own records.
    rm -f -- "$run/.scores.jsonl.biqa"
    run_biqa predict --format jsonl --resume --output "$run/scores.jsonl" "$@"
    ;;
  *) echo "error: $step is not a step." >&2; exit 2 ;;
esac
