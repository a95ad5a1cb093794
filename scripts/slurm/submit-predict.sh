#!/usr/bin/env bash
# Submits a prediction: a job array with a task for each shard, and a job that merges their scores.
#
#   submit-predict.sh [--SBATCH-OPTION=VALUE…] SHARDS RUN PATH… [PREDICT-OPTION…]
#   submit-predict.sh --cpus-per-task=4 --time=1:00:00 20 runs/archive photos/
#
# The scores end up in RUN/scores.jsonl. Submitting again does only what is missing.
set -euo pipefail
# shellcheck source=SCRIPTDIR/common.sh
source "$(dirname "$0")/common.sh"

(($#)) || usage 2
submit shard "$@"
