# Publishes the book and the browser edition to GitHub Pages. It has not been tried on GitHub yet.
# In the repository's settings, set Pages → Source to "GitHub Actions", then start it by hand.
name: pages

on:
  workflow_dispatch:

permissions:
  contents: read

concurrency: pages

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Fetch the version of Pyodide that the course names
        run: |
          version=$(sed -n 's/^PYODIDE = "\(.*\)"/\1/p' tools/lite.py)
          curl --fail --silent --show-error --location --retry 3 --output "$RUNNER_TEMP/pyodide.tar.bz2" \
            "https://github.com/pyodide/pyodide/releases/download/$version/pyodide-$version.tar.bz2"
          tar -xjf "$RUNNER_TEMP/pyodide.tar.bz2" -C "$RUNNER_TEMP"
      - run: make test-lite PYODIDE="$RUNNER_TEMP/pyodide"
      - run: make book lite PYODIDE="$RUNNER_TEMP/pyodide"
      - name: Put the two side by side, since the book links to ../lite
        run: |
          mkdir site
          mv build/book build/lite site/
          echo '<!doctype html><meta http-equiv="refresh" content="0; url=book/">' > site/index.html
      - uses: actions/upload-pages-artifact@v5
        with:
          path: site

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
