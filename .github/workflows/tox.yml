name: tox

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  tox:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest]
        python: ["3.11", "3.12", "3.13", "3.14", "3.15"]
        include:
          - { system: windows-latest, python: "3.13" }
          - { system: macos-latest, python: "3.13" }
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: pip install tox
      - run: tox -e py

  page:
    name: the page of the paper
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: pip install tox
      - run: tox -e page
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}  # the page of a run that failed says where
        with:
          name: paper
          path: paper.html
          if-no-files-found: error

  guard:
    name: lint, types, wheel and slow tests
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: pip install tox
      - run: tox -e ruff,mypy,workflow,deep,wheel,lowest

  house:
    name: docs, the page in a browser, and the order of imports
    if: vars.SPEC_HOUSE_CHECKS == '1'  # a variable of the repository, which a fork does not inherit
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: pip install tox
      - run: tox -e house
