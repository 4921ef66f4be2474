PYTHON ?= python3
BIN := .venv/bin
PACKAGES := instances runtime heuristics nica models validation experiments toolkit
EDITABLE := --quiet --config-settings editable_mode=strict --editable
BENCHMARKS ?= cold_start speed files exact gaps guidance agreement compact cp_sat quality heuristic_speed plants ablation paper_study

.PHONY: install dev demo test test-slow test-kernels lint benchmarks clean FORCE

install: .venv/linked

.venv/installed: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet "setuptools>=77"
	$(BIN)/python -m pip install $(EDITABLE) .
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/python -m pip install $(EDITABLE) ".[dev]"
	touch $@

# A strict editable install links file by file, so it is redone whenever the list of files changes.
.venv/files: .venv/installed FORCE
	@find $(PACKAGES) -type f -not -path '*/__pycache__/*' | sort > $@.new
	@cmp -s $@.new $@ && test -d build && rm $@.new || mv $@.new $@

.venv/linked: .venv/files
	$(BIN)/python -m pip install --no-deps --no-build-isolation $(EDITABLE) .
	$(BIN)/python -m compileall -q build/__editable__*
	touch $@

dev: .venv/installed-dev install

demo: install
	@rm -rf build/demo && mkdir -p build/demo
	@echo "## A proof, and a dated plan: build/demo/plan.html"
	@$(BIN)/upmsp template build/demo/plant.xlsx >/dev/null
	@$(BIN)/upmsp solve build/demo/plant.xlsx --quiet --brief --report build/demo/plan.html
	@echo && echo "## 100 jobs: a gap, and the check of it"
	@$(BIN)/upmsp generate --jobs 100 --machines 10 --out build/demo/large.json >/dev/null
	@$(BIN)/upmsp solve build/demo/large.json --quiet --brief --out build/demo/result.json
	@$(BIN)/upmsp check build/demo/large.json build/demo/result.json

test: dev
	$(BIN)/pytest -q -n auto -m "not slow"

test-slow: dev
	$(BIN)/pytest -q -n auto -m slow

test-kernels: dev
	NUMBA_DISABLE_JIT=1 $(BIN)/pytest -q -n auto -m twin
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest -q -n auto tests/toolkit/test_algorithms.py tests/toolkit/test_hybrid.py \
		-k "odd_kind or oracle or every_claim or agree_only"

lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p upmsp
	for system in win32 darwin; do $(BIN)/mypy -p upmsp --platform $$system --cache-dir .mypy_cache/$$system || exit 1; done

# Needs UPMSP_DATA, an idle machine and hours. For a few of them: make benchmarks BENCHMARKS="speed exact"
benchmarks: install
	$(BIN)/python -m pip install $(EDITABLE) ".[nsga2,benchmarks]"
	$(BIN)/upmsp prepare
	@failed=; for name in $(BENCHMARKS); do \
		options=; test $$name != paper_study || options="--out $$(mktemp -d build/study.XXXXXX)"; \
		echo "## $$name"; $(BIN)/python benchmarks/$$name.py $$options || failed="$$failed $$name"; \
	done; test -z "$$failed" || { echo "Failed:$$failed" >&2; exit 1; }

clean:
	rm -rf .venv build dist *.egg-info
