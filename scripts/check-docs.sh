#!/usr/bin/env bash
# Runs the commands of the README and the manual as they are written, on stand-in images, and then checks the links.
#
#   check-docs.sh [--update] BIQA [PAGE...]    BIQA is the full tool, built or installed
#
# Each line of a ```sh block must exit with 0, or with N if its comment says "exit code N". A ```text block must be what
# the command before it prints, with decimals within 0.05. --update rewrites such blocks. A fence may say more:
#
#   ```sh not run: REASON          the block is left out
#   ```text with messages          standard output, and then standard error
#   ```text figures vary           only the words are compared, as for a model that was trained on stand-ins
#   ```text not compared: REASON   the block is left as it is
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
if [[ $# -eq 0 || ! -f $1 || ! -x $1 || $(basename "$1") != biqa ]]; then
  sed -n '2,12s/^# \{0,1\}//p' "$0" >&2
  exit 2
fi
tools=$(cd "$(dirname "$1")" && pwd -P)
shift
cd "$(dirname "$0")/.."
root=$(pwd -P)
[[ $# -gt 0 ]] || set -- README.md docs/*.md models/README.md
for page in "$@"; do
  [[ -f $page ]] || fail "$page: there is no such page. Give its path from the repository's root." 2
done

work=$(cd "$(mktemp -d)" && pwd -P)
trap 'rm -rf "$work"' EXIT
export PATH=$tools:$PATH BIQA_CACHE=$work/cache HF_HUB_OFFLINE=1
unset BIQA BIQA_DATA BIQA_MODEL BIQA_RESULTS GIT_DIR GIT_INDEX_FILE GIT_WORK_TREE
ran=0 compared=0 left_out=0

leave_out() {
  echo "  $1"
  left_out=$((left_out + 1))
}

# The second argument is the reason not to run it, if there is one.
run() {
  local command=$1 reason=$2 expected=0 code=0
  rm -f "$work/output"
  case $command in
    scripts/install.sh* | "dotnet "* | "git clone "* | "cd "* | .ci/run*) : "${reason:=it makes or tests the tool}" ;;
  esac
  if [[ -n $reason ]]; then
    leave_out "not run, as $reason: $command"
    return
  fi
  if [[ $command =~ \#.*exit\ code\ ([0-9]+) ]]; then expected=${BASH_REMATCH[1]}; fi
  bash -o pipefail -c "$command" >"$work/output" 2>"$work/errors" </dev/null || code=$?
  if [[ $code -ne $expected ]]; then
    cat "$work/output" "$work/errors" >&2
    fail "$page: this ended with $code, and not with $expected: $command"
  fi
  echo "  ok: $command"
  ran=$((ran + 1))
}

# Whether $work/shown has the words of $work/printed, and its decimals within $1. If that is empty, any number will do.
is_as_shown() {
  awk -v tolerance="$1" '
    function is_decimal(word) { return word ~ /^-?[0-9]+\.[0-9]+$/ }
    tolerance == "" { gsub(/[-+]?[0-9]+(\.[0-9]+)?/, "0") }
    { gsub(/[,:{}]/, " & ") }
    FILENAME == ARGV[1] { shown[++lines] = $0; next }
    {
      if (split(shown[++seen], words) != NF) differs = 1
      for (i = 1; i <= NF; i++)
        if ($i != words[i] && !(is_decimal($i) && is_decimal(words[i]) && ($i - words[i]) ^ 2 <= tolerance ^ 2))
          differs = 1
    }
    END { exit differs || seen != lines }' "$work/shown" "$work/printed"
}

# Compares the text block with the fence $1 to the last command's output, and adds that output to $work/page.
check_output() {
  local streams=("$work/output") tolerance=0.05 text
  case $1 in
    "text not compared: "?*)
      leave_out "output not compared, as ${1#*: }"
      cat "$work/shown" >>"$work/page"
      return
      ;;
    "text with messages") streams+=("$work/errors") ;;
    "text figures vary") tolerance= ;;
    text) ;;
    *) fail "$page: the fence \`\`\`$1 is not one that check-docs.sh knows." ;;
  esac
  [[ -f $work/output ]] || fail "$page: a text block follows no command that ran. Mark it \"not compared: REASON\"."
  text=$(cat "${streams[@]}")
  printf '%s\n' "${text//"$PWD"/…}" >"$work/printed"
  if [[ -z $update ]] && ! is_as_shown "$tolerance"; then
    diff "$work/shown" "$work/printed" >&2 || true
    fail "$page: the sample output is not what biqa prints. Pass --update to rewrite it."
  fi
  cat "$work/printed" >>"$work/page"
  compared=$((compared + 1))
}

# Reads the page on standard input, and leaves a copy with the real output in $work/page.
check_page() {
  local line fence='' command='' reason=''
  rm -f "$work/output"
  : >"$work/page"
  while IFS= read -r line || [[ -n $line ]]; do
    if [[ -z $fence ]]; then
      case $line in
        '```sh not run: '?*) fence=sh reason=${line#*: } ;;
        '```sh') fence=sh reason= ;;
        '```sh'* | '```bash'* | '```console'*) fail "$page: $line must be sh, or \"sh not run: REASON\"." ;;
        '```'[a-z]*)
          fence=${line#'```'}
          : >"$work/shown"
          ;;
        *'```'*) fail "$page: a block must start in the first column, and name its language: $line" ;;
      esac
    elif [[ $line == '```' ]]; then
      if [[ $fence == text* ]]; then check_output "$fence"; fi
      fence=
    elif [[ $fence == text* ]]; then
      printf '%s\n' "$line" >>"$work/shown"
      continue
    elif [[ $fence == sh && $line == *\\ ]]; then
      command+=$line$'\n'
    elif [[ $fence == sh && -n $line ]]; then
      run "$command$line" "$reason"
      command=
    fi
    printf '%s\n' "$line" >>"$work/page"
  done
  [[ -z $fence ]] || fail "$page: its last block is not closed."
}

mkdir "$work/stand-ins"
(cd "$work/stand-ins" && "$root/scripts/docs-stand-ins.sh")
for page in "$@"; do
  echo "$page"
  case $page in
    docs/results.md | models/README.md)
      leave_out "not run, as its commands need the real data sets or an idle machine"
      continue
      ;;
  esac
  cd "$work"
  rm -rf folder
  cp -R stand-ins folder
  cd folder
  cp "$root/$page" "$work/written"
  check_page <"$work/written"
  if [[ -n $update ]]; then cat "$work/page" >"$root/$page"; fi
done
echo "$ran commands ran as written, $compared outputs were compared, and $left_out things were left out."
"$root/scripts/check-links.sh"
