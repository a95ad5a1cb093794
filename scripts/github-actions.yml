# Fails a pull request that adds a poor or unreadable image, or makes an image worse. See docs/gates.md.
# Copy it to .github/workflows/image-quality.yml, and set two repository variables:
#   BIQA_REPOSITORY   the owner/name of a GitHub repository that holds biqa's source
#   BIQA_REF          the tag or commit to build. Scores then change only when you change this
# If that repository is private, add the secret BIQA_TOKEN: a fine-grained token that may read its contents. The job's
# own token reads no other private repository. Pull requests from forks get no secrets, and so need the cache.
name: Image quality

on:
  pull_request:
  # A pull request can read the caches of its base branch, but not those of other pull requests.
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  gate:
    runs-on: ubuntu-latest
    env:
      BIQA_KEY: ${{ vars.BIQA_REPOSITORY }}-${{ vars.BIQA_REF }}
    steps:
      - uses: actions/checkout@v6
        if: github.event_name == 'pull_request'
        with:
          fetch-depth: 0 # the gate compares with the base branch
          lfs: true

      - uses: actions/setup-dotnet@v5
        with:
          dotnet-version: 10.0.x

      - uses: actions/cache/restore@v5
        id: cache
        with:
          path: ~/biqa
          key: biqa-${{ runner.os }}-${{ runner.arch }}-${{ env.BIQA_KEY }}

      - uses: actions/checkout@v6
        if: steps.cache.outputs.cache-hit != 'true'
        with:
          repository: ${{ vars.BIQA_REPOSITORY }}
          ref: ${{ vars.BIQA_REF }}
          token: ${{ secrets.BIQA_TOKEN || github.token }}
          persist-credentials: false
          path: .biqa

      - name: Build the scoring-only tool
        if: steps.cache.outputs.cache-hit != 'true'
        run: |
          .biqa/scripts/install.sh --score-only ~/biqa
          cp .biqa/scripts/quality-gate.sh ~/biqa/

      # Saved now, since a job whose gate fails would save nothing at its end.
      - uses: actions/cache/save@v5
        if: steps.cache.outputs.cache-hit != 'true'
        with:
          path: ~/biqa
          key: ${{ steps.cache.outputs.cache-primary-key }}

      - name: Score the changed images
        if: github.event_name == 'pull_request'
        run: BIQA=~/biqa/biqa ~/biqa/quality-gate.sh --since "origin/$GITHUB_BASE_REF" --min-size 224 --max-drop 10 40
        env:
          BIQA_RESULTS: ${{ runner.temp }}/image-quality

      - name: Show the summary
        if: always()
        run: |
          summary=$RUNNER_TEMP/image-quality/summary.md
          if [ -f "$summary" ]; then cat "$summary" >>"$GITHUB_STEP_SUMMARY"; fi

      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: image-quality
          path: ${{ runner.temp }}/image-quality
          if-no-files-found: ignore
