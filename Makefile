# Every target sets up what it needs in .venv. Pass overrides as: make run ARGS="experiment=quick"
PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: run test install lint types bench

run: $(INSTALLED)
	$(BIN)/antjam $(ARGS)

test: $(INSTALLED)
	$(BIN)/python -m pytest $(ARGS)

install: $(INSTALLED)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy cannot follow an editable install, so it gets the folders under their installed names.
types: $(INSTALLED)
	mkdir -p .venv/typed/antjam
	ln -sfn ../../../core .venv/typed/antjam/core
	ln -sfn ../../../orchestration .venv/typed/antjam/orchestration
	MYPYPATH=.venv/typed $(BIN)/mypy -p antjam.core -p antjam.orchestration

bench: $(INSTALLED)
	$(BIN)/python -m benchmarks $(ARGS)

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; (3, 11) <= sys.version_info < (3, 14) or sys.exit("antjam needs Python 3.11 to 3.13, not " + sys.version.split()[0] + "; name one as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@
