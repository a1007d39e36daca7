# None of these jobs has been tried on GitHub yet.
# A push runs the first job. The others run once a week, or by hand.
name: test

on:
  push:
  pull_request:
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0 # the tests of updates start from the released notebooks
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: bash .ci/run # make lint, then make test and test-long, with the browser required

  # Without constraints.txt, so it meets the newest versions.
  newest:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: PIP_OPTIONS= bash .ci/run

  lowest:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make test-lowest

  # The conda route of docs/installing.md.
  conda:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-latest
    timeout-minutes: 60
    defaults:
      run:
        shell: bash -el {0} # so that the environment is active
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
      - uses: mamba-org/setup-micromamba@v3
        with:
          environment-file: environment.yml
      - run: komlos lab --update --copy-only
      - run: python -m pytest --nbval -m "not long"

  # The README's commands, on systems where nobody has tried the course yet. They test the update too.
  untried:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    name: untried (${{ matrix.os }}, Python ${{ matrix.python }})
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, python: "3.14" }
          - { os: windows-latest, python: "3.13" }
          - { os: macos-latest, python: "3.13" }
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
      - uses: astral-sh/setup-uv@v7
        with:
          python-version: ${{ matrix.python }}
      - run: uv run komlos lab ~/komlos-course --update --copy-only
      - run: uv run --extra test python -m pytest -n 2 --nbval -m "not long"
