#!/usr/bin/env bash
# Submits an evaluation: a job array with a task for each split, and a job that sums up.
#
#   submit-eval.sh [--SBATCH-OPTION=VALUE…] SPLITS RUN [EVAL-OPTION…]
#   submit-eval.sh --cpus-per-task=8 --mem=16G --time=2:00:00 10 runs/livec --dataset livec --recipe quick
#
# The figures end up in RUN/figures.json. Submitting again does only what is missing.
set -euo pipefail
# shellcheck source=SCRIPTDIR/common.sh
source "$(dirname "$0")/common.sh"

submit split "$@"
