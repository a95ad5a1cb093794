# Fails a pull request that adds a poor or unreadable image.
# Copy it to .github/workflows/image-quality.yml, and set the repository variable BIQA_REPOSITORY to the
# owner/name of a GitHub repository that holds biqa's source.
name: Image quality

on: pull_request

permissions:
  contents: read

jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # the gate compares with the base branch
          lfs: true

      - uses: actions/checkout@v4
        with:
          repository: ${{ vars.BIQA_REPOSITORY }}
          path: .biqa

      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x

      - name: Install biqa
        run: |
          .biqa/scripts/install.sh "$RUNNER_TEMP/biqa"
          echo "$RUNNER_TEMP/biqa" >>"$GITHUB_PATH"

      - name: Score the changed images
        run: .biqa/scripts/quality-gate.sh --since "origin/$GITHUB_BASE_REF" 40
        env:
          BIQA_RESULTS: ${{ runner.temp }}/image-quality

      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: image-quality
          path: ${{ runner.temp }}/image-quality
          if-no-files-found: ignore
