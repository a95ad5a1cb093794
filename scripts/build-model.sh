#!/usr/bin/env bash
# Makes the built-in model again, on Debian 12. It needs git, chromium, pdftoppm and biqa's full tool.
#
#   scripts/build-model.sh SIGLIP FOLDER [OPTIONS OF biqa train]
#
# SIGLIP is the model.safetensors of google/siglip2-base-patch16-224. FOLDER takes the downloads, and the model is
# FOLDER/run/model.safetensors. Run it again to go on where it stopped. BIQA names the tool, if it is not on the path.
set -euo pipefail

if (($# < 2)); then
  sed -n '2,7s/^# \?//p' "$0" >&2
  exit 2
fi
root=$(realpath "$(dirname "$0")/..")
siglip=$(realpath "$1")
mkdir -p "$2"
cd "$2"
shift 2

# Git's commit is the hash of all of a rated set's images and ratings.
livec=yuyi-sd/BAIQA@91ddd60b54be2c11cf42d189f84aa955693892b9
biq2021=nisarahmedrana/BIQ2021@62c7b40c036b68ee280626409699aa5c1a37fe57

# fetch SOURCE: prints the folder of OWNER/REPOSITORY@COMMIT from GitHub, or of PACKAGE=VERSION from Debian.
fetch() {
  local name=${1%[@=]*}
  local folder=sources/${name#*/}
  if [[ ! -d $folder ]]; then
    rm -rf partial
    mkdir -p sources partial/files
    if [[ $1 == *@* ]]; then
      git -C partial init --quiet
      git -C partial fetch --quiet --depth 1 "https://github.com/$name" "${1#*@}"
      git -C partial archive FETCH_HEAD | tar -x -C partial/files
    else
      (cd partial && apt-get download --quiet "$1" && dpkg-deb --extract ./*.deb files)
    fi >&2
    mv partial/files "$folder"
  fi
  echo "$folder"
}

shopt -s inherit_errexit
tail -n +2 "$root/models/inputs.tsv" | while IFS=$'\t' read -r folder source path hash; do
  picture=$folder/${hash:0:16}
  compgen -G "$picture*" >/dev/null && continue
  file=$(fetch "$source")/$path
  sha256sum --check --quiet <<<"$hash  $file"
  mkdir -p "$folder"
  case $file in
    *.pdf) pdftoppm -png -r 110 -f 20 -l 60 "$file" "$picture" ;;
    *.html)
      chromium --headless --no-sandbox --hide-scrollbars --host-resolver-rules='MAP * ~NOTFOUND' \
        --window-size=$((1024 + 16#${hash:0:2} * 3)),$((700 + 16#${hash:2:2} * 2)) \
        --screenshot="$picture.png" "file://$PWD/$file" </dev/null >/dev/null 2>&1
      ;;
    *) cp "$file" "$picture.${file##*.}" ;;
  esac
done

# Features are cached, so a new run loses nothing.
rm -rf run
"${BIQA:-biqa}" train --recipe kernel/builtin --device cpu --out run --set network.backbone="$siglip" \
  --set copies.sound_pictures=sound --set copies.large_photos=large \
  --dataset "$root/splits/livec-holdout.csv" --data-root "$(fetch "$livec")/data/ChallengeDB_release" \
  --dataset biq2021 --data-root "$(fetch "$biq2021")" "$@"
