#!/usr/bin/env bash
# The CUDA build restores, compiles, publishes and installs, against stand-ins with the real packages' layout.
# shellcheck source=tests/platforms/common.sh
source "$(dirname "$0")/common.sh"

build_helper
helper cuda-feed feed

# All else comes from NuGet's own folder, which the stand-ins must never get into.
quietly dotnet restore "$root/src/HyperIqa.Cli" -r win-x64 -p:TorchBackend=none
RestoreAdditionalProjectFallbackFolders=$(dotnet nuget locals global-packages --list | sed 's/^[^:]*: //')
export RestoreAdditionalProjectFallbackFolders RestoreSources=$work/feed RestorePackagesPath=$work/packages

# check_folder FOLDER PLATFORM CUDA_LIBRARY
check_folder() {
  for library in packages/libtorch-cuda-12.8-"$2"-*/*/runtimes/"$2"/native/*; do
    case $library in
      *.sha | *python* | *_test.* | *aoti* | *compiler* | *nnapi*) [[ ! -e $1/${library##*/} ]] ;;
      *) cmp -s "$library" "$1/${library##*/}" ;;
    esac || fail "$2: ${library##*/} is published wrongly"
  done
  grep -q joined "$1/$3" || fail "$2: $3 was copied before its fragments were joined"
  [[ ! -e $1/runtimes ]] || fail "$2: other platforms' libraries are published"
  for notice in libtorch.txt Magick.NET.txt onnxruntime.txt THIRD-PARTY-NOTICES.md; do
    [[ -s $1/licenses/$notice ]] || fail "$2: licenses/$notice is missing"
  done
  pass "$2: each library is there whole, with the notices and nothing of other platforms"
}

# The script ends with biqa doctor, which must see that a stand-in is no libtorch.
refused "libtorch.so does not load" "$root/scripts/install.sh" --cuda tool
check_folder tool/.biqa-cuda linux-x64 libtorch_cuda.so
unpack_model hyperiqa
quietly tool/biqa predict "$root/samples/clock.png" --model hyperiqa.safetensors --device cpu
pass "install.sh --cuda installs a biqa that runs"

for target in linux-x64:libtorch_cuda.so win-x64:torch_cuda.dll; do
  platform=${target%:*}
  quietly dotnet publish "$root/src/HyperIqa.Cli" -p:TorchBackend=cuda -r "$platform" --output "$platform"
  check_folder "$platform" "$platform" "${target#*:}"
done
