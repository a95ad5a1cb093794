#!/usr/bin/env bash
# The scoring-only build for linux-arm64 under qemu: it decodes each format, and scores as on x64.
# shellcheck source=tests/platforms/common.sh
source "$(dirname "$0")/common.sh"
need qemu-aarch64 qemu-user
system=/usr/aarch64-linux-gnu
[[ -e $system/lib/libstdc++.so.6 ]] || fail "this check needs $system. On Debian: apt-get install libstdc++6-arm64-cross"
# .NET takes its hash functions from OpenSSL.
openssl=${ARM64_OPENSSL:-/usr/lib/aarch64-linux-gnu}
[[ -e $openssl/libssl.so.3 ]] || fail "this check needs libssl3:arm64, or its folder in ARM64_OPENSSL"

publish linux-x64
publish linux-arm64 -r linux-arm64 --self-contained -p:TorchBackend=none
arm64=(qemu-aarch64 -L "$system" -E LD_LIBRARY_PATH="$openssl" -cpu cortex-a72 "$builds/linux-arm64/biqa")

unpack_model hyperiqa
mkdir photos
cp "$root"/tests/fixtures/awkward-images/{clean.jpg,clean.png,phone.HEIC,web.avif,same.jxl,same.webp} photos/
score=(predict photos --model hyperiqa.safetensors --threads 1)
quietly "$builds/linux-x64/biqa" "${score[@]}" --output x64.csv
quietly "${arm64[@]}" "${score[@]}" --output arm64.csv
same_scores "linux-arm64 scores as x64 does" x64.csv arm64.csv

quietly "$builds/linux-x64/biqa" predict "$root/samples/clock.png" --output int8-x64.csv
quietly "${arm64[@]}" predict "$root/samples/clock.png" --output int8-arm64.csv
# In int8 the two are close, and not the same. A baseline allows this much between two machines.
same_scores "with the built-in model, it scores within a baseline's tolerance" int8-x64.csv int8-arm64.csv 0.05
