# With Node, npm and Make, `make reproduce` and `make test` do all the set-up.

DENO_VERSION := 2.9.6
TOOLS := .tools/deno-$(DENO_VERSION)
EXE := $(if $(filter Windows_NT,$(OS)),.exe)

# Deno 2.9 or a later 2.x on PATH is used. Otherwise the pinned one is installed in .tools/.
ifeq ($(shell deno --version 2>/dev/null | grep -Ec '^deno 2\.(9|[1-9][0-9])\.'),1)
DENO := deno
INSTALLED :=
else
DENO := $(TOOLS)/bin/deno$(EXE)
INSTALLED := $(DENO)
export PATH := $(CURDIR)/$(TOOLS)/bin:$(PATH)
endif

export DENO_NO_UPDATE_CHECK := 1

.PHONY: reproduce results test test-system bench setup

# Writes out/. For example: make reproduce ARGS="--profile paper --jobs 8"
reproduce: setup
	$(DENO) task --quiet reproduce $(ARGS)

# Only this target writes results/. It is resumable.
results: setup
	$(DENO) task --quiet reproduce --profile published --out out/published $(ARGS)
	mkdir -p results/figures/journal
	cp out/published/figures/*.* results/figures/
	cp out/published/figures/journal/*.pdf out/published/figures/journal/*.txt results/figures/journal/
	cp out/published/claims.csv results/

test: setup
	$(DENO) task test $(ARGS)

# The tests that are slow or need outside programs: Slurm, Chromium, LAPACK, NumPy and npm.
test-system: setup
	$(DENO) task test-system $(ARGS)

bench: setup
	$(DENO) task bench $(ARGS)

# Fetches the locked libraries, after which nothing needs the network.
setup: $(INSTALLED)
	@$(DENO) install --quiet --frozen

# npm may be set not to run install scripts, so the program is taken from its platform's package.
$(TOOLS)/bin/deno$(EXE):
	npm install --prefix $(TOOLS) --no-save --no-audit --no-fund --ignore-scripts \
		--include=optional deno@$(DENO_VERSION)
	node $(TOOLS)/node_modules/deno/bin.cjs --version
	mkdir -p $(@D)
	ln -f $(TOOLS)/node_modules/deno/deno$(EXE) $@ || cp $(TOOLS)/node_modules/deno/deno$(EXE) $@
