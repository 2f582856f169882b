PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed
CHECKED := build/installed
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --dist loadfile --no-loadscope-reorder

.PHONY: demo test quick docs verification lint typecheck wheel-demo benchmark constraints

demo: $(INSTALLED)
	$(BIN)/resguardo demo

# Some tests wait on servers, so even two cores keep three processes busy.
test: $(INSTALLED)
	$(PYTEST) -n 3

quick: $(INSTALLED)
	$(PYTEST) -n 2 -m "not slow"

docs: $(INSTALLED)
	$(BIN)/mkdocs build

verification: $(INSTALLED)
	$(BIN)/python -m pytest --quiet --numprocesses 0 --write-verification

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy cannot follow the folder mapping of pyproject.toml, so it reads an installed copy.
typecheck: $(INSTALLED)
	rm -rf build
	$(BIN)/uv pip install --quiet --python $(BIN)/python --no-deps --reinstall --target $(CHECKED) .
	cd $(CHECKED) && $(CURDIR)/$(BIN)/mypy --strict --config-file $(CURDIR)/pyproject.toml \
		--cache-dir $(CURDIR)/.mypy_cache -p resguardo

# What a user gets: the built wheel, in a new environment, away from this folder.
wheel-demo: $(INSTALLED)
	rm -rf build dist
	$(BIN)/uv build --quiet --wheel --python $(BIN)/python
	set -e; away=$$(mktemp -d); trap 'rm -rf "$$away"' EXIT; \
	$(BIN)/uv venv --quiet --python $(BIN)/python "$$away/env"; \
	$(BIN)/uv pip install --quiet --python "$$away/env" --compile-bytecode -c constraints.txt dist/*.whl; \
	cd "$$away" && env/bin/resguardo demo

benchmark: $(INSTALLED)
	$(BIN)/uv pip install --quiet --python $(BIN)/python -c constraints.txt -e ".[peers]"
	set -e; for script in benchmarks/bench_*.py; do echo "== $$script"; $(BIN)/python $$script; done

constraints: $(INSTALLED)
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet -o constraints.txt

# Without compiled bytecode, Great Expectations takes twice as long to import.
$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -c "import sys; sys.exit('resguardo needs Python 3.11 or later' if sys.version_info < (3, 11) else 0)"
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -c constraints.txt -e ".[dev]"
	touch $@
