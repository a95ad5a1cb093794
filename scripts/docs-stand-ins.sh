#!/usr/bin/env bash
# Fills the current folder with the images, tables and data sets that the manual's commands name, for check-docs.sh.
# They are made from samples/ and the tests' fixtures. No person rated them, so figures on them mean nothing.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd -P)
samples=$root/samples
pairs=$root/tests/fixtures/full-reference
if [[ -n $(ls -A) ]]; then
  echo "error: $PWD is not empty. Run this in a new folder." >&2
  exit 2
fi

cp -R "$samples" samples
cp "$samples/rocket.jpg" photo.jpg
cp "$pairs/coffee.png" original.png
cp "$pairs/coffee-jpeg.png" compressed.jpg
cp "$root/scripts/quality-gate.sh" .
mkdir photos clean originals restored
cp "$samples"/{coffee.png,rocket.jpg} photos/
cp "$samples/clock.png" photos/shaken.png
cp "$samples/coffee.png" clean/
cp "$pairs"/{chelsea,coffee}.png originals/
cp "$pairs/chelsea-blur.png" restored/chelsea.png
cp "$pairs/coffee-jpeg.png" restored/coffee.png

# Thirty crops, which leave five for a test even if a few are near copies. A file's bytes choose its crop.
mkdir sources
for copy in {1..10}; do
  for name in astronaut.png coffee.png rocket.jpg; do
    { cat "$samples/$name"; echo "$copy"; } >"sources/$copy-$name"
  done
done
biqa synth sources --crop 224 --per-reference 1 --max-mixture 1 --types jpeg,gaussian-blur,contrast \
  --out synthetic --verbosity quiet >/dev/null
mkdir -p rated splits ChallengeDB_release data/koniq/512x384 data/biq2021/Images
koniq=data/koniq/koniq10k_distributions_sets.csv
echo path,mos >ratings.csv
echo path,mos,split >splits/livec-holdout.csv
echo image_name,MOS,set >$koniq
echo "Image Name,MOS" | tee data/biq2021/{Train,Test}" (Images and MOS).csv" >/dev/null
row=0
while IFS=, read -r path score; do
  if ((++row % 5)); then side=Train set=training; else side=Test set="test"; fi
  for copy in "rated/$row.png" {ChallengeDB_release,data/koniq/512x384}/$row.jpg \
    "data/biq2021/Images/ss01 ($row).jpg"; do
    ln "synthetic/$path" "$copy"
  done
  echo "rated/$row.png,$score" >>ratings.csv
  echo "$row.jpg,$score,$side" >>splits/livec-holdout.csv
  echo "$row.jpg,$score,$set" >>$koniq
  echo "ss01 ($row).jpg,$score" >>"data/biq2021/$side (Images and MOS).csv"
done < <(awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }
  $column["path"] !~ /pristine/ { print $column["path"] "," $column["score"] }' synthetic/images.csv)
rm -r sources synthetic

# Five pairs are the fewest for a gate of biqa diff.
mkdir old new keep reject
biqa synth "$samples" --size 224 --all-levels --types jpeg --out compressed --verbosity quiet >/dev/null
for folder in compressed/images/*; do
  name=$(basename "${folder%-*}").png
  mv "$folder/pristine.png" "old/$name"
  mv "$folder/jpeg-2.png" "new/$name"
done
cp old/{astronaut,chelsea,coffee,rocket}.png keep/
cp "$root"/tests/fixtures/ruined/*.{png,jpg} reject/
rm -r compressed

# Two shards, of which the second repeats a picture of the first.
mkdir shards
tar -cf shards/000.tar -C old astronaut.png chelsea.png
tar -cf shards/001.tar -C keep chelsea.png rocket.png

# A site with a poor old photo, which the branch touches.
commit() {
  git add site
  git -c user.name=check -c user.email=check@example.com -c commit.gpgsign=false commit -qm "$1"
}
mkdir -p site/icons
cp "$samples/clock.png" site/
cp "$root/tests/fixtures/awkward-images/clean.png" site/icons/
git init -q
commit "Add a photo"
git update-ref refs/remotes/origin/main HEAD
echo >>site/clock.png
commit "Touch the photo"
