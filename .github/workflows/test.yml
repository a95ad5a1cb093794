# Builds, tests and installs biqa on each platform, and runs the checks that stand in for a GPU.
name: test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

env:
  DOTNET_CLI_TELEMETRY_OPTOUT: 1
  DOTNET_NOLOGO: 1

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-2025, macos-15]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-dotnet@v5
        with:
          dotnet-version: 10.0.x
      - if: runner.os == 'Linux'
        run: .ci/run
      - if: runner.os != 'Linux'
        run: dotnet test

  install:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-2025, macos-15]
        build: [full, score-only]
        include:
          - { os: ubuntu-24.04-arm, build: score-only }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-dotnet@v5
        with:
          dotnet-version: 10.0.x
      - if: runner.os != 'Windows'
        run: |
          scripts/install.sh ${{ matrix.build == 'score-only' && '--score-only' || '' }} "$RUNNER_TEMP/biqa"
          "$RUNNER_TEMP/biqa/biqa" predict samples
      - if: runner.os == 'Windows'
        shell: pwsh
        run: |
          scripts/install.ps1 ${{ matrix.build == 'score-only' && '-ScoreOnly' || '' }} "$env:RUNNER_TEMP/biqa"
          if ($LASTEXITCODE -ne 0) { exit $LASTEXITCODE }
          & "$env:RUNNER_TEMP/biqa/biqa" predict samples

  stand-ins:
    strategy:
      fail-fast: false
      matrix:
        check: [cuda-build, pretend-gpu, offline]
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-dotnet@v5
        with:
          dotnet-version: 10.0.x
      - run: sudo apt-get update && sudo apt-get install -y strace
      - run: tests/platforms/${{ matrix.check }}.sh
