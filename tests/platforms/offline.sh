#!/usr/bin/env bash
# Installs the scoring-only tool outside the clone. Under strace it scores, gates and writes a report and maps, with no
# socket and no file but those asked for.
# shellcheck source=tests/platforms/common.sh
source "$(dirname "$0")/common.sh"
need strace strace

quietly "$root/scripts/install.sh" --score-only "$builds/score-only"
biqa=$builds/score-only/biqa
packages=("$builds"/score-only/.store/biqa-score-only/*/*.linux-*/*/*.nupkg)
bytes=$(stat -c %s "${packages[0]}")
((bytes <= 130000000)) || fail "the package has $bytes bytes, over 130 MB"
[[ -z $(find "$builds/score-only" -iname '*torch*.so*') ]] || fail "the package holds libtorch"
pass "the package is $((bytes / 1000000)) MB with no libtorch, and $(du -s --si "$builds/score-only" | cut -f1)B installed"

mkdir photos out
cp "$root"/tests/fixtures/awkward-images/{clean.jpg,clean.png,phone.HEIC,web.avif,animated.gif,same.*} photos/
status=0
strace -f -qq -o trace -e trace=%network,%file "$biqa" predict photos --fail-under 99 --output out/scores.csv \
  --report out/report.html --junit out/junit.xml --map out/maps >log 2>&1 || status=$?
[[ $status == 1 ]] || fail "the gate should have failed, with 1: $status, $(<log)"
[[ -s out/scores.csv && -s out/report.html && $(find out/maps -type f | wc -l) == $(find photos -type f | wc -l) ]] \
  || fail "the scores, the report or a map is missing"

! grep -E '^[0-9]+ +(socket|socketpair|connect|bind|send[a-z]*)\(' trace || fail "it used a socket"
changes='O_WRONLY|O_RDWR|O_CREAT|^[0-9]+ +(creat|mkdir|mknod|rename|unlink|link|symlink|truncate|chmod|fchmod)[a-z0-9]*\('
grep -qE "$changes" trace || fail "the trace shows not even the files that were asked for"
# A thread's name is set through /proc.
! grep -E "$changes" trace | grep -vE "\"($work/out[/\"]|/proc/self/task/[0-9]+/comm\")" || fail "it wrote to another file"
pass "it scores each format, gates, and writes its report and maps, with no socket and no other file"

refused "without --score-only" "$biqa" compare photos/clean.png photos/clean.jpg
refused "without --score-only" "$biqa" train --dataset "$root/tests/fixtures/format-1/runs/ratings.csv" \
  --keep-outliers --out run
unpack_model deepbqa
refused "without --score-only" "$biqa" predict photos/clean.png --model deepbqa.safetensors
refused "without --score-only" "$biqa" predict photos/clean.png --device cuda
pass "what needs libtorch says how to get it"
