# Every target sets up what it needs in .venv. Pass overrides as: make run ARGS="experiment=quick"
PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
NAMED := .venv/named

.PHONY: run test test-hosts install lint types bench docs reference

run: $(INSTALLED)
	$(BIN)/antjam $(ARGS)

# The tests start many processes, which would each compile the sources where Python keeps no bytecode.
# Those marked slow are left out; add them with: make test ARGS="-m ''"
test: $(INSTALLED)
	$(BIN)/python -m compileall -q core orchestration
	$(BIN)/python -m pytest --numprocesses=2 --dist=loadfile --no-loadscope-reorder -m 'not slow' $(ARGS)

# Slurm, and faults between hosts. It needs root, and Debian's iproute2, slurm-wlm and munge.
test-hosts: $(INSTALLED)
	$(BIN)/python -m compileall -q core orchestration
	$(BIN)/python -m pytest --numprocesses=3 --dist=loadfile -raP tests/hosts $(ARGS)

install: $(INSTALLED)

lint: $(NAMED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PYTHONPATH=$(NAMED) $(BIN)/lint-imports --no-cache

types: $(NAMED)
	MYPYPATH=$(NAMED) $(BIN)/mypy -p antjam.core -p antjam.orchestration

bench: $(INSTALLED)
	$(BIN)/python -m benchmarks $(ARGS)

# The site is build/docs/index.html. A broken link or anchor is an error.
docs: $(INSTALLED)
	$(BIN)/python -m sphinx --quiet --fail-on-warning --fresh-env --conf-dir docs . build/docs

# The pages of docs/reference that come from the code.
reference: $(INSTALLED)
	$(BIN)/python docs/generate.py

# mypy and import-linter cannot follow an editable install, so they get the installed names here.
$(NAMED): | $(INSTALLED)
	mkdir -p $@/antjam
	ln -s ../../../core ../../../orchestration $@/antjam

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; (3, 11) <= sys.version_info < (3, 14) or sys.exit("antjam needs Python 3.11 to 3.13, not " + sys.version.split()[0] + "; name one as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@
