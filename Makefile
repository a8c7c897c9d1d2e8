PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
READY := .venv/ready
export PATH := $(BIN):$(PATH)

.PHONY: book test lab data lint check-site outputs pdf bench calibration accuracy dask clean

book: $(READY)
	"$(BIN)/jupyter-book" build . --all --warningiserror --keep-going

test: $(READY)
	"$(BIN)/pytest" --nbval --nbval-current-env

lab: $(READY)
	"$(BIN)/jupyter" lab book/index.ipynb --notebook-dir book

data: $(READY)
	"$(BIN)/python" -m gradcp.downloads

lint: $(READY)
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"

check-site: $(READY)
	"$(BIN)/pytest" -m site tests/test_site.py

outputs: $(READY)
	"$(BIN)/python" tools/notebooks.py $(NOTEBOOKS)
	"$(BIN)/python" tools/readme_figure.py

pdf: $(READY)
	"$(BIN)/jupyter-book" build . --all --builder pdflatex

bench: .venv/ready-bench
	"$(BIN)/python" -m benchmarks.speed

calibration accuracy: $(READY)
	"$(BIN)/python" -m benchmarks.$@

dask: .venv/ready-bench
	"$(BIN)/python" -m benchmarks.cluster

clean:
	rm -rf _build dist

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	"$(BIN)/python" -m pip install --quiet -r requirements.txt
	touch $@

.venv/ready-bench: $(READY) benchmarks/requirements.txt
	"$(BIN)/python" -m pip install --quiet -r benchmarks/requirements.txt
	touch $@
