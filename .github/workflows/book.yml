name: Test and publish the book

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: bash .ci/run
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  # As a reader installs it: with pip, and without make. UTF-8 mode stays off, as it is for them.
  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - run: python -m pip install -r requirements.lock
      - run: python -m pip install --no-deps -e .
      - run: creditbook build
      - run: creditbook reproduce
      # The snapshots hold Linux's last digits, and the browser tests its fonts.
      - run: >-
          python -m pytest -q -n 2 --dist loadfile
          --ignore tests/snapshots --ignore tests/browser --ignore tests/publishing/test_notebooks.py

  publish:
    if: github.event_name == 'push'
    needs: test
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

  # Colab opens only notebooks that are in a repository, and the main branch holds none.
  notebooks:
    if: github.event_name == 'push'
    needs: test
    runs-on: ubuntu-latest
    concurrency: notebooks
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: make setup
      - run: .venv/bin/creditbook notebooks "$RUNNER_TEMP/notebooks" --student
      - run: |
          git switch --orphan notebooks
          cp "$RUNNER_TEMP"/notebooks/*.ipynb .
          git add ./*.ipynb
          git -c user.name=creditbook -c user.email= commit -m "Write the notebooks of $GITHUB_SHA"
          git push --force origin notebooks
