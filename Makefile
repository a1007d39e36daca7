SUPPORTED = import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 14))
# The first of these that is there, and is supported.
PYTHON ?= $(shell for name in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$name -c '$(SUPPORTED)' 2>/dev/null && echo $$name && break; done)
VENV ?= .venv
RUN = $(VENV)/bin/python
# For the newest versions instead: make test PIP_OPTIONS=
PIP_OPTIONS ?= --constraint constraints.txt

.PHONY: lab edit test test-quick test-long test-pages test-lite lint test-lowest notebooks figures book slides sheet exam pdf lite bench

# A student's own copy, which git ignores.
lab: $(VENV)/.course
	$(RUN) -m komlos_teaching lab komlos-course --update $(LAB_OPTIONS)

# For authors: the notebooks that git tracks.
edit: $(VENV)/.course
	$(RUN) -m komlos_teaching lab notebooks $(LAB_OPTIONS)

# Two processes fill two cores, so nothing inside them should start more.
PYTEST = PATH="$(abspath $(VENV))/bin:$$PATH" OMP_NUM_THREADS=1 LOKY_MAX_CPU_COUNT=1 \
	$(RUN) -m pytest -n 2

test: $(VENV)/.all
	$(PYTEST) --nbval -m "not long"

# The mathematics alone: no notebook, browser or installation.
test-quick: $(VENV)/.all
	$(PYTEST) -q -m "not slow and not long" tests/mathematics

# Every page in a browser, the sweeps and largest simulations, the last release's examples, and fresh installations.
test-long test-pages: $(VENV)/.all
	$(PYTEST) -m long tests

# The browser edition alone. Without a browser or Pyodide this fails, where test-long would skip.
test-lite: $(VENV)/.all
	$(if $(PYODIDE),,$(error Name the folder of Pyodide, as in: make test-lite PYODIDE=FOLDER))
	KOMLOS_REQUIRE_BROWSER=1 KOMLOS_PYODIDE="$(PYODIDE)" $(PYTEST) tests/browser/test_lite.py

lint: $(VENV)/.all
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(RUN) -m mypy

# The same tests, with every ">=" of pyproject.toml read as "==".
test-lowest:
	mkdir -p build
	sed -n 's/^    "\(.*\)>=\([^"]*\)",.*/\1==\2/p' pyproject.toml > build/lowest.txt
	$(MAKE) test test-long VENV=build/lowest PIP_OPTIONS="--constraint build/lowest.txt"

notebooks slides: $(VENV)/.all
	PATH="$(abspath $(VENV))/bin:$$PATH" $(RUN) -m tools.$@ $(ONLY)

figures book: $(VENV)/.all
	PATH="$(abspath $(VENV))/bin:$$PATH" $(RUN) -m tools.$@

lite: $(VENV)/.all
	$(RUN) -m tools.lite $(PYODIDE)

pdf: $(VENV)/.all
	$(RUN) -m tools.pdf $(if $(filter no,$(SOLUTIONS)),--no-solutions)

sheet exam: $(VENV)/.all
	$(RUN) -m tools.printing $@

bench: $(VENV)/.all
	$(RUN) -m tools.benchmarks.run

$(RUN):
	@$(or $(PYTHON),false) -c '$(SUPPORTED)' || { echo "The course needs Python 3.11 to 3.14. Install one, \
	and name it if it is not on the path: make lab PYTHON=... Or use uv, as the README says." >&2; exit 1; }
	$(PYTHON) -m venv $(VENV) || { rm -f $(RUN); exit 1; }

# An environment that uv made may have no pip.
INSTALL = $(RUN) -m pip --version >/dev/null 2>&1 || $(RUN) -m ensurepip >/dev/null; \
	$(RUN) -m pip install --quiet $(PIP_OPTIONS)

$(VENV)/.course: pyproject.toml constraints.txt | $(RUN)
	$(INSTALL) --editable .
	touch $@

$(VENV)/.all: pyproject.toml constraints.txt | $(RUN)
	$(INSTALL) --editable ".[test,book,lite,hub]"
	touch $@ $(VENV)/.course
