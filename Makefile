PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
MKDOCS := NO_MKDOCS_2_WARNING=1 $(BIN)/python -m mkdocs

.PHONY: help certify coq coq-installed plots test lint docs serve-docs gallery mutants bench reference verify-reference clean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-17s %s\n", $$1, $$2}' Makefile

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/.dev-installed: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	@touch $@

$(VENV)/.docs-installed: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --editable '.[docs]'
	@touch $@

certify: $(VENV)/.installed ## Prove both lemmas; certificates and plots go to outputs/
	@$(BIN)/frlp certify --plots -o outputs

coq: coq-installed $(VENV)/.installed ## Export both lemmas into outputs/, and have Coq check them
	$(BIN)/frlp export lemma-3.6 -o outputs/Lemma_3_6.v
	$(BIN)/frlp export lemma-4.4 -o outputs/Lemma_4_4.v
	cd outputs && coqc Lemma_3_6.v >Lemma_3_6.axioms && coqc Lemma_4_4.v >Lemma_4_4.axioms
	@echo "Coq accepts both theorems. The axioms that they rest on are in outputs/*.axioms."

coq-installed:
	@coqtop -batch -rfrom Coquelicot RInt -rfrom Bignums BigQ >/dev/null 2>&1 || { \
	  echo "make coq needs Coq, Coquelicot and Bignums. On Debian:" >&2; \
	  echo "  apt-get install coq libcoq-coquelicot libcoq-bignums" >&2; exit 1; }

plots: $(VENV)/.installed ## Plot the functions of both lemmas into outputs/
	@$(BIN)/frlp plot lemma-3.6 -o outputs/balanced-ranking.pdf
	@$(BIN)/frlp plot lemma-4.4 -o outputs/eager-water-filling.pdf

test: $(VENV)/.dev-installed ## Run the tests
	$(BIN)/python -m pytest -q -n 2 --dist worksteal

lint: $(VENV)/.dev-installed ## Check style, types and the layering of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.docs-installed ## Build the manual into outputs/site/; a broken link fails
	$(MKDOCS) build

serve-docs: $(VENV)/.docs-installed ## Serve the manual on this machine, with its search
	$(MKDOCS) serve

gallery: $(VENV)/.installed ## Rewrite docs/gallery/; RUN=all or RUN=NAME reruns unchanged models too
	$(BIN)/python -m manual.gallery $(RUN)

mutants: $(VENV)/.dev-installed ## See whether the tests notice one-line changes to the proof code
	$(BIN)/python -m pip install --quiet --editable '.[mutants]'
	$(BIN)/python tests/mutants.py

bench: $(VENV)/.installed ## Time every stage beside the baselines
	$(BIN)/python benchmarks/run.py

reference: $(VENV)/.installed ## Rebuild the record certificates in outputs/reference/
	$(BIN)/python benchmarks/records.py outputs/reference

verify-reference: $(VENV)/.installed ## Check the record certificates
	$(BIN)/frlp verify outputs/reference/*.json

clean: ## Remove the environment, the caches and every output but the records
	rm -rf $(VENV) dist .hypothesis .import_linter_cache .mypy_cache .pytest_cache .ruff_cache
	find outputs -mindepth 1 -maxdepth 1 ! -name reference -exec rm -rf {} +
	find . -name __pycache__ -prune -exec rm -rf {} +
