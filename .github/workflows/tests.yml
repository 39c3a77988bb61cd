# Runs when it is started by hand, from the Actions tab. To run it on every change, add `push:` and
# `pull_request:` beside `workflow_dispatch:`.
name: Tests

on:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      BIN: ${{ matrix.os == 'windows-latest' && '.venv/Scripts' || '.venv/bin' }}
      DISTRICTER_TEST_PATIENCE: "120"
    steps:
      - run: git config --global core.autocrlf false # saved projects hold their files' checksums
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y libgl1 libfontconfig1 libdbus-1-3 libxkbcommon0 \
            fonts-dejavu-core desktop-file-utils
      - run: python -m venv .venv && $BIN/pip install -e ".[test]"
      # These machines have neither QGIS nor the real data, whose tests fail under CI=true.
      - run: CI=false $BIN/pytest

  install:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: windows-latest, python: "3.13" }
          - { os: macos-latest, python: "3.12" }
          - { os: ubuntu-latest, python: "3.13" }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
      - uses: astral-sh/setup-uv@v7
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y libgl1
      - run: |
          uv tool install --python ${{ matrix.python }} .
          districter="$(uv tool dir --bin)/districter"
          "$districter" draw --sample -k 7 -o districts.shp -o map.png
          "$districter" menu
          "$districter" menu --remove
      - if: runner.os == 'Linux'
        run: uv run --no-project --with packaging --with uv scripts/wheels.py
