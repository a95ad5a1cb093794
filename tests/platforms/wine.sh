#!/usr/bin/env bash
# The Windows builds under Wine, scoring-only and full: scores, names outside Latin, patterns, --resume and training.
# shellcheck source=tests/platforms/common.sh
source "$(dirname "$0")/common.sh"
need wine "wine wine64"

publish linux-x64
publish win-x64-score-only -r win-x64 --self-contained -p:TorchBackend=none
publish win-x64 -r win-x64 --self-contained

# Intel's OpenMP asks Wine for more about the processors than it tells.
export KMP_AFFINITY=disabled
# Without this, any .NET 10 program dies under Wine 8 when it frees a DynamicMethod: "Internal CLR error".
export DOTNET_EnableWriteXorExecute=0
export WINEPREFIX=$builds/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree=b;mshtml=' LC_ALL=C.UTF-8 BIQA_CACHE=cache
trap 'wineserver --wait; rm -rf "$work"' EXIT
unset DOTNET_ROOT
[[ -d $WINEPREFIX ]] || quietly wine wineboot --init

cp -r "$root/samples" "$root"/tests/fixtures/format-1/runs/images .
head -n 9 "$root/tests/fixtures/format-1/runs/ratings.csv" >ratings.csv
unpack_model hyperiqa
mv hyperiqa.safetensors модель.safetensors
quietly dotnet "$builds/linux-x64/biqa.dll" predict samples --output linux.csv

for build in win-x64-score-only win-x64; do
  biqa=(wine "$builds/$build/biqa.exe")
  quietly "${biqa[@]}" doctor --model модель.safetensors
  quietly "${biqa[@]}" predict samples --output $build.csv
  same_scores "$build: the samples score as on Linux" linux.csv $build.csv

  rm -rf 写真 оценки.csv
  mkdir -p 写真/δύο
  cp samples/rocket.jpg 写真/ракета.jpg
  score=(predict '写真\**\*.*' --model модель.safetensors --output оценки.csv)
  quietly "${biqa[@]}" "${score[@]}"
  # A kept row keeps this mark, and one that is scored again would lose it.
  sed -i -E '2s/,[0-9.]+/,1.234/' оценки.csv
  cp "$root/tests/fixtures/awkward-images/phone.HEIC" 写真/δύο/صورة.heic
  quietly "${biqa[@]}" "${score[@]}" --resume
  [[ $(grep -cE 'ракета.jpg,1.234|δύο.صورة.heic,[0-9]' оценки.csv) == 2 ]] || fail "$build: $(<оценки.csv)"
  pass "$build: names outside Latin, a pattern and --resume"
done

# Wine's trace shows which file was really loaded.
mkdir own
ln -s "$builds"/win-x64/{c10,libiomp5md,torch,torch_cpu}.dll own/
BIQA_LIBTORCH=own WINEDEBUG=+loaddll quietly "${biqa[@]}" doctor --model модель.safetensors
[[ $(grep -c 'Loaded.*torch_cpu' log) == 1 && $(grep 'Loaded.*torch_cpu' log) == *own* ]] || fail "BIQA_LIBTORCH is ignored"
echo "no library" >own/torch_cuda.dll
BIQA_LIBTORCH=own refused "torch_cuda.dll does not load" "${biqa[@]}" doctor --model модель.safetensors
pass "win-x64: BIQA_LIBTORCH is loaded, its CUDA library included"

train=(train --dataset ratings.csv --keep-outliers --recipe quick --out 訓練 --set network.backbone=resnet18
  --set network.pretrained=false --set windows.steps=3 --set windows.lone_patches=2)
refused "without --score-only" wine "$builds/win-x64-score-only/biqa.exe" "${train[@]}"
quietly "${biqa[@]}" "${train[@]}"
quietly "${biqa[@]}" train --out 訓練 --resume
quietly "${biqa[@]}" predict samples/rocket.jpg --model 訓練/model.safetensors --output trained-windows.csv
quietly dotnet "$builds/linux-x64/biqa.dll" predict samples/rocket.jpg --model 訓練/model.safetensors --output trained-linux.csv
same_scores "win-x64: a model trained under Wine scores as on Linux" trained-linux.csv trained-windows.csv
