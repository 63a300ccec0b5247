PYTHON ?= python3
BIN := .venv/bin

QUICK := $(addprefix tests/,test_*.py storage valuation language inputs engine platforms/test_main_commands.py)

.PHONY: demo workbench quick test lint bench clean

demo: .venv/.installed
	@test -f out/demo/case.toml || $(BIN)/wellcited new sp-ep-recovery out/demo
	$(BIN)/wellcited run out/demo/case.toml --out out/demo-trail

# On a copy, so that the examples stay as they are.
workbench: .venv/.installed-workbench
	@test -d out/workbench || (mkdir -p out/workbench && cp -R examples/portfolio out/workbench)
	$(BIN)/wellcited workbench out/workbench

quick: .venv/.installed-test
	$(BIN)/pytest -n auto -m "not slow" $(QUICK)

test: .venv/.installed-test
	$(BIN)/pytest -n auto

lint: .venv/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict interpreter
	$(BIN)/lint-imports

bench: .venv/.installed-bench .venv/.installed-workbench
	$(BIN)/python -m benchmarks

clean:
	rm -rf .venv out build *.egg-info

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.installed-%: .venv/.installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	@touch $@
