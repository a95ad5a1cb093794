#!/usr/bin/env bash
# Checks each link and anchor in the repository's Markdown, and each docs/PAGE.md that its other files name.
# Web addresses are counted, and never fetched. Links must be inline, as [text](target), or HTML's href and src.
set -euo pipefail
cd "$(dirname "$0")/.."

# Unlike the file system, git's list tells letter case apart everywhere, and lacks what a clone would lack.
{
  git -c core.quotePath=false ls-files --cached --others --exclude-standard |
    while IFS= read -r file; do [[ ! -e $file ]] || echo "$file"; done
  echo
  git grep -InoE --untracked 'docs/[a-z-]+\.md(#[a-z0-9-]+)?' -- ':!*.md' || true
} | LC_ALL=C awk '
  function add(place, target, folder) {
    places[++count] = place; targets[count] = target; folders[count] = folder
  }

  # As GitHub names a heading, for those in ASCII.
  function add_anchor(file, heading,    slug) {
    sub(/^#+ +/, "", heading); gsub(/\]\([^)]*\)/, "", heading)
    slug = tolower(heading); gsub(/[^a-z0-9 _-]/, "", slug); gsub(/ /, "-", slug)
    slug = file "#" slug
    known[slug (repeats[slug] ? "-" repeats[slug] : "")]
    repeats[slug]++
  }

  function read_page(file,    folder, line, number, in_code, target) {
    folder = file; sub(/[^\/]*$/, "", folder)
    while ((getline line <file) > 0) {
      number++
      if (line ~ /^ *```/) in_code = !in_code
      if (in_code) continue
      if (line ~ /^#+ /) add_anchor(file, line)
      gsub(/`[^`]*`/, "", line)
      if (line ~ /^ *\[[^]]*\]: /) complain(file ":" number ": write this link inline, so that it is checked.")
      while (match(line, /\]\([^) ]*|(href|src)="[^"]*/)) {
        target = substr(line, RSTART, RLENGTH); line = substr(line, RSTART + RLENGTH)
        sub(/^(\]\(|[a-z]+=")/, "", target); gsub(/%20/, " ", target)
        if (target ~ /^(https?|mailto):/) web++
        else add(file ":" number, target, target ~ /^#/ ? file : folder)
      }
    }
    close(file)
  }

  function resolve(path,    parts, total, kept, depth, i, result) {
    total = split(path, parts, "/")
    for (i = 1; i <= total; i++) {
      if (parts[i] == ".." && depth > 0 && kept[depth] != "..") depth--
      else if (parts[i] != "." && parts[i] != "") kept[++depth] = parts[i]
    }
    for (i = 1; i <= depth; i++) result = result (i > 1 ? "/" : "") kept[i]
    return result
  }

  function complain(message) {
    print "error: " message >"/dev/stderr"
    broken++
  }

  $0 == "" { listed = 1; next }
  listed { split($0, found, ":"); add(found[1] ":" found[2], found[3], ""); next }
  {
    if (/\.md$/) read_page($0)
    path = $0
    do known[path]; while (sub(/\/[^\/]*$/, "", path))
  }
  END {
    for (i = 1; i <= count; i++) {
      if (!(resolve(folders[i] targets[i]) in known))
        complain(places[i] ": there is no file or heading for " targets[i])
    }
    printf "%d links checked, %d broken. %d web addresses were not fetched.\n", count, broken, web
    exit broken > 0 || count == 0
  }'
