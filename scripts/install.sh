#!/usr/bin/env bash
# Builds biqa from this clone and installs it as a .NET tool, in place of any earlier one.
set -euo pipefail

if [[ $# -gt 1 || ${1-} == -* ]]; then
  echo "usage: $0 [FOLDER]    installs biqa for this user, or into FOLDER" >&2
  [[ $1 == -h || $1 == --help ]] && exit 0
  exit 2
fi
if [[ $(dotnet --list-sdks 2>/dev/null) != *10.[0-9].[0-9]* ]]; then
  echo "error: the .NET 10 SDK is not on the PATH. Install it from https://dot.net and run this again." >&2
  exit 2
fi

if [[ $# -eq 1 ]]; then
  mkdir -p "$1"
  folder=$(cd "$1" && pwd)
  place=(--tool-path "$folder")
else
  folder=${DOTNET_CLI_HOME:-$HOME}/.dotnet/tools
  place=(--global)
fi
packages=$(mktemp -d)
trap 'rm -rf "$packages"' EXIT

cd "$(dirname "${BASH_SOURCE[0]}")/.."
dotnet pack src/HyperIqa.Cli -p:ThisPlatformOnly=true --output "$packages"
# Two commits can share a version, and then `dotnet tool` would keep the old one.
if dotnet tool list biqa "${place[@]}" >/dev/null 2>&1; then
  dotnet tool uninstall biqa "${place[@]}"
fi
dotnet tool install biqa "${place[@]}" --source "$packages"

"$folder/biqa" doctor
[[ :$PATH: == *":$folder:"* ]] || echo "Add $folder to your PATH to run biqa by name." >&2
