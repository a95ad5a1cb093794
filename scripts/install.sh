#!/usr/bin/env bash
# Builds biqa from this clone and installs it, in place of any earlier one.
set -euo pipefail

usage="usage: $0 [--score-only | --cuda] [FOLDER]

Installs biqa for this user, or into FOLDER.
  --score-only  leave libtorch out: a small tool that scores on the CPU, and does not train
  --cuda        take the libtorch for NVIDIA GPUs, a download of several gigabytes"

fail() {
  echo "$1" >&2
  exit 2
}

backend=cpu
folder=
for argument in "$@"; do
  case $backend:$argument in
    *:-h | *:--help) echo "$usage" && exit 0 ;;
    cpu:--score-only) backend=none ;;
    cpu:--cuda) backend=cuda ;;
    *:-* | *:) fail "$usage" ;;
    *) [[ -z $folder ]] || fail "$usage"; folder=$argument ;;
  esac
done

# Sets $dotnet_root to the folder of the SDK that the command $1 has, if that is .NET 10's.
find_sdk() {
  dotnet_root=$("$1" --list-sdks 2>/dev/null | sed -n 's|^10\.[^[]*\[\(.*\)/sdk\]$|\1|p' | tail -n 1) || true
  [[ -n $dotnet_root ]]
}

# Microsoft's install script puts the SDK in ~/.dotnet, and leaves the PATH of later shells as it is.
if ! find_sdk dotnet; then
  find_sdk "${DOTNET_ROOT-}/dotnet" || find_sdk "$HOME/.dotnet/dotnet" ||
    fail "error: the .NET 10 SDK is not on the PATH. Install it from https://dot.net and run this again."
  PATH=$dotnet_root:$PATH
fi

if [[ -n $folder ]]; then
  mkdir -p "$folder"
  folder=$(cd "$folder" && pwd)
  place=(--tool-path "$folder")
else
  folder=${DOTNET_CLI_HOME:-$HOME}/.dotnet/tools
  mkdir -p "$folder"
  place=(--global)
fi

# Two commits can share a version, and then `dotnet tool` would keep the old one.
remove_earlier() {
  for package in biqa biqa-score-only; do
    if dotnet tool list "$package" "${place[@]}" >/dev/null 2>&1; then
      dotnet tool uninstall "$package" "${place[@]}"
    fi
  done
  if [[ -d $folder/.biqa-cuda ]]; then
    rm -rf "$folder/.biqa-cuda" "$folder/biqa"
  fi
  rm -f "$folder/.biqa-host"
}

# Text as one word for sh.
quoted() {
  printf "'%s'" "$(printf %s "$1" | sed "s/'/'\\\\''/g")"
}

# Without DOTNET_ROOT, a program finds .NET only in the system's own folders. And unless DOTNET_EnableDiagnostics says
# otherwise, .NET opens a socket and two pipes for debuggers among the temporary files.
write_launcher() {
  cat >"$folder/biqa" <<END
#!/bin/sh
self=\$(readlink -f "\$0")
for runtime in "\${DOTNET_ROOT-}"/shared/Microsoft.NETCore.App/10.* \\
  $(quoted "$dotnet_root")/shared/Microsoft.NETCore.App/10.*; do
  if [ -d "\$runtime" ]; then
    export DOTNET_ROOT="\${runtime%/shared/*}"
    break
  fi
done
DOTNET_EnableDiagnostics=\${DOTNET_EnableDiagnostics:-0} exec "\${self%/*}/$1" "\$@"
END
  chmod +x "$folder/biqa"
}

# It changes none of the user's files. The PATH of this shell may not be that of the next, so it always gives the line.
explain_path() {
  local file line lead="To run biqa by name, run this line now and add it"
  line="export PATH=$(quoted "$folder"):\"\$PATH\""
  case ${SHELL-}:$OSTYPE in
    */zsh:*) file=.zshrc ;;
    */bash:darwin*) file=.bash_profile ;;
    */bash:*) file=.bashrc ;;
    */fish:*) file=.config/fish/config.fish line="fish_add_path $(quoted "$folder")" ;;
    *) file=.profile ;;
  esac
  if [[ $(command -v biqa) -ef $folder/biqa ]]; then lead="If a new shell does not find biqa, add this line"; fi
  printf '\n%s to ~/%s:\n  %s\n' "$lead" "$file" "$line" >&2
}

# It is built beside its place, so that an earlier one goes only when the new one is whole.
built=$(mktemp -d "$folder/.biqa-new.XXXXXX")
trap 'rm -rf "$built"' EXIT
cd "$(dirname "${BASH_SOURCE[0]}")/.."

if [[ $backend == cuda ]]; then
  # A tool's package would hold its gigabytes twice more, so this one is a plain folder.
  dotnet publish src/HyperIqa.Cli -p:TorchBackend=cuda --output "$built/biqa"
  remove_earlier
  mv "$built/biqa" "$folder/.biqa-cuda"
  write_launcher .biqa-cuda/biqa
else
  dotnet pack src/HyperIqa.Cli -p:TorchBackend=$backend -p:ThisPlatformOnly=true --output "$built"
  remove_earlier
  [[ $backend == none ]] && package=biqa-score-only || package=biqa
  dotnet tool install "$package" "${place[@]}" --source "$built"
  mv "$folder/biqa" "$folder/.biqa-host"
  write_launcher .biqa-host
fi

"$folder/biqa" doctor
explain_path
