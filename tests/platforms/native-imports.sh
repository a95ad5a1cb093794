#!/usr/bin/env bash
# Every native library of the macOS and Windows packages finds its imports, in the order in which biqa loads them.
# It needs only the .NET SDK, and compiles nothing of biqa: the build is asked which files it would ship.
# shellcheck source=tests/platforms/common.sh
source "$(dirname "$0")/common.sh"

build_helper
for platform in osx-arm64 win-x64; do
  mkdir "$platform"
  quietly dotnet msbuild "$root/src/HyperIqa.Cli" -restore -t:ResolvePackageAssets -p:RuntimeIdentifier=$platform \
    -p:UseAppHost=false -p:DisableTransitiveFrameworkReferenceDownloads=true \
    -getItem:NativeCopyLocalItems -getResultOutputFile:"$work/$platform.json"
  sed -nE 's/.*"FullPath": "(.*)",?$/\1/p' "$platform.json" | while read -r library; do
    ln -s "$library" "$platform/"
  done
  helper imports $platform "$platform" || fail "$platform has imports that do not resolve"
  pass "$platform: every import resolves"
done

rm osx-arm64/libomp.dylib win-x64/c10.dll
for platform in osx-arm64 win-x64; do
  [[ $(helper imports $platform $platform 2>&1) == *"not loaded before it"* ]] || fail "a missing library went unnoticed"
done
pass "a library that is taken away is missed"
