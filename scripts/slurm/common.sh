# shellcheck shell=bash
# What the submit scripts share. It takes the leading sbatch options, the count and the run off "$@".

fail() { echo "error: $*" >&2; exit 2; }

# Prints the comment at the top of the script.
usage() { sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0" >&2; exit "$1"; }

sbatch_options=(--parsable --requeue --open-mode=append --signal=B:USR1@60)
while [[ ${1-} == -* ]]; do
  [[ $1 != --help && $1 != -h ]] || usage 0
  sbatch_options+=("$1")
  shift
done

[[ ${1-} =~ ^[1-9][0-9]*$ && ${2-} == [!-]* ]] || usage 2
count=$1
run=$2
shift 2

command -v sbatch >/dev/null || fail "sbatch is missing. Run this on a login node of a Slurm cluster."
biqa=$(command -v "${BIQA:-biqa}") || fail "${BIQA:-biqa} is not a command. Install biqa, or set BIQA to its path."

# submit PART ARGUMENT…   An array of job.sh PART, then one job.sh merge-PARTs. Prints the two job ids.
submit() {
  local part=$1 logs job array merge
  shift
  job=$(dirname "${BASH_SOURCE[0]}")/job.sh
  mkdir -p "$run/logs"
  # Slurm reads a % anywhere in the full path as a pattern.
  logs=$(CDPATH='' cd "$run/logs" && pwd)
  logs=${logs//%/%%}
  array=$(sbatch "${sbatch_options[@]}" --job-name="biqa-$part" --output="$logs/$part-%a.log" --array="1-$count" \
    "$job" "$part" "$biqa" "$count" "$run" "$@") || exit 2
  array=${array%%;*}
  merge=$(sbatch "${sbatch_options[@]}" --job-name=biqa-merge --output="$logs/merge.log" \
    --dependency="afterok:$array" --kill-on-invalid-dep=yes \
    "$job" "merge-${part}s" "$biqa" "$count" "$run" "$@") || { scancel "$array"; exit 2; }
  echo "$array ${merge%%;*}"
  echo "Submitted $count ${part}s and the job that merges them. Their logs go to $run/logs." >&2
}
