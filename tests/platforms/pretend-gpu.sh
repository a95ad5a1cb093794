#!/usr/bin/env bash
# Trains and scores each method on a pretend GPU, which fails on a tensor on the wrong device. See
# tests/HyperIqa.PlatformChecks/PretendGpu/devices.c. It says nothing of real kernels, memory or speed.
# Name parts, from the list near the end, to run only those.
# shellcheck source=tests/platforms/common.sh
source "$(dirname "$0")/common.sh"
need cc gcc

build_helper
publish linux-x64
sources=$root/tests/HyperIqa.PlatformChecks/PretendGpu
mkdir gpu driver
helper pretend-gpu "$builds/linux-x64" gpu
cc -shared -fPIC "$sources/driver.c" -o driver/libcuda.so.1

# Two programs that seem to have CUDA: one whose libtorch sees no GPU, and one with the pretend GPU.
for program in no-gpu gpu; do
  mkdir -p $program
  ln -s "$builds"/linux-x64/* $program/
  rm $program/biqa $program/biqa.dll
  cp "$builds"/linux-x64/{biqa,biqa.dll} $program/
  cc -shared -x c /dev/null -o $program/libtorch_cuda.so
done
rm gpu/libLibTorchSharp.so
cc -shared -fPIC -I gpu -DREAL_BINDINGS="\"$work/gpu/real-bindings.so\"" "$sources/devices.c" -o gpu/libLibTorchSharp.so
export LD_LIBRARY_PATH=$work/driver PRETEND_GPU_LOG=$work/gpu.log

# More threads than the GPU takes at once, so that some decode while others compute.
on_gpu() {
  rm -f gpu.log
  quietly gpu/biqa "$@" --device cuda --threads 6
  ! grep "pretend GPU" log || fail "biqa $* hid a fault"
  [[ -s gpu.log ]] || fail "biqa $* did not use the GPU"
}

quietly gpu/biqa synth "$root"/samples/{chelsea,coffee}.png --out set --crop 224 --per-reference 2 --types noise,jpeg

helper siglip siglip.safetensors
small="network.backbone=resnet18 network.pretrained=false"
declare -A settings=(
  [hyperiqa]="$small windows.steps=2 windows.lone_patches=2 crops.epochs=1 crops.patches_per_image=1 crops.batch=3 crops.frozen=4"
  [kernel]="network.backbone=siglip.safetensors network.head_channels=16 network.tokens=64 network.blocks=2
    fast.tokens=36 fast.blocks=1"
  [opinion-free]="$small ranking.epochs=1 adaptation.epochs=1 adaptation.photos=set/images images.test_patches=0"
  [deepbqa]="network.widths=8,8,8,8,8,8,8,8 error.max_steps=2 error.patch=64 sensitivity.max_steps=2 sensitivity.patch=64"
  [hallucinated]="$small losses.pretrained=false network.layers=1 network.generator_width=4 images.patch=32
    images.stride=32 generator.steps=2 regressor.steps=2 regressor.batch=2 alternating.steps=2 alternating.batch=1"
)
photo=$root/samples/clock.png

check_method() {
  local options=(--dataset set/images.csv --recipe "$1/quick" --out "runs/$1") model=runs/$1/model.safetensors
  if [[ $1 == hallucinated ]]; then
    # It refuses a set that it knows to be synthesised, so it gets the paths, references and scores alone.
    cp -r set/images .
    cut -d, -f1,2,6 set/images.csv >rated.csv
    options[1]=rated.csv
  fi
  for setting in ${settings[$1]}; do options+=(--set "$setting"); done
  on_gpu train "${options[@]}"
  on_gpu predict "$photo" --model "$model" --map "maps/$1" --explain
  on_gpu eval --dataset set/images.csv --model "$model" --precision bf16
  pass "$1 trains, scores, maps and is evaluated on the GPU"
}

check_errors() {
  unpack_model hyperiqa
  local score=(predict "$photo" --model hyperiqa.safetensors)
  PRETEND_GPU_FORGET=1 refused "are mixed" gpu/biqa "${score[@]}" --device cuda
  pass "a forgotten move to the GPU is caught"

  PRETEND_GPU_ERROR_IN=conv2d PRETEND_GPU_ERROR="CUDA out of memory. Tried to allocate 2.00 GiB." \
    refused "too little free memory" gpu/biqa "${score[@]}"
  local -x PRETEND_GPU_ERROR_IN=sum PRETEND_GPU_ERROR="CUDA error: no kernel image is available for execution"
  refused "compute capability 7.0" gpu/biqa "${score[@]}" --device cuda
  quietly gpu/biqa "${score[@]}"
  grep -q "cuda:0 is not used" log || fail "--device auto passed over an old card in silence"
  PRETEND_GPU_CUDA=11040 refused "driver is too old" no-gpu/biqa doctor --model hyperiqa.safetensors --device cuda
  pass "too little memory, too old a card and too old a driver each get a remedy"
}

(($#)) || set -- hyperiqa kernel opinion-free deepbqa hallucinated builtin int8 errors
for part in "$@"; do
  case $part in
    errors) check_errors ;;
    builtin) on_gpu predict "$photo" --explain && pass "the built-in model scores on the GPU" ;;
    int8) on_gpu predict "$photo" --model hyperiqa --explain && pass "the int8 ResNet scores on the GPU" ;;
    *) check_method "$part" ;;
  esac
done
