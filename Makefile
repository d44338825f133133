# Every target does its own set-up, in .venv. It needs Python 3.11 or later and a C compiler.
PYTHON ?= python3
BIN := .venv/bin
CORE := $(wildcard csrc/*.[ch] csrc/*/*.[ch] csrc/*.py) setup.py
export PYCODES_BUILD := required

.PHONY: demo test slow-tests curves docs build lint format bench figures dist clean

demo: build
	$(BIN)/pycodes simulate golay:23,12 -p 0.01 --words 5e8 --seed 1

# The tests start many processes, which should not each compile the package and the tests.
unexport PYTHONDONTWRITEBYTECODE
PYTEST := $(BIN)/python -m compileall -q pycodes && \
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist worksteal

test: build .venv/with-test
	$(PYTEST) -m "not slow"

slow-tests: build .venv/with-test
	$(PYTEST) -m slow

# This holds the decoders against every point of the published curves that the tests list.
curves: build .venv/with-test
	PYCODES_FULL_CURVES=1 $(BIN)/python -m pytest -q tests/curves

build: .venv/built

$(BIN)/python:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q "pip>=25.1"

.venv/built: $(CORE) pyproject.toml | $(BIN)/python
	PYTHONWARNINGS="ignore:Editable installation" $(BIN)/python -m pip install -q -e .
	touch $@

.venv/with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --group $*
	touch $@

lint: build .venv/with-lint c-warnings
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror $(C_FILES)

format: .venv/with-lint
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(C_FILES)

# Some rows compare with the first release, which is built here from the repository's history.
BASELINE ?= 15402f8
build/baseline: | .venv/built
	rm -rf build/baseline-source
	mkdir -p build/baseline-source
	git archive $(BASELINE) | tar -x -C build/baseline-source
	$(BIN)/python -m pip install -q --no-deps --target $@ build/baseline-source

bench: build build/baseline .venv/with-bench
	$(BIN)/python -m bench $(ARGS)

docs: build .venv/with-docs
	$(BIN)/mkdocs build

figures: build .venv/with-peers
	$(BIN)/python examples/error_curves.py docs/error-curves.png
	$(BIN)/python examples/short_codes.py docs/short-codes.png

dist: .venv/with-release
	BIN=$(BIN) bash tools/check-dist.sh

clean:
	rm -rf .venv build dist pycodes/_backend/_core.*

include tools/c-checks.mk
