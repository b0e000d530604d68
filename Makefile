# Every target sets up .venv and recompiles the kernels that changed.

PYTHON ?= python3
CHECKED ?= decoder
SWEEP ?= 256
BIN := .venv/bin
INSTALLED := .venv/installed
COMPILED := build/compiled
KERNEL_SOURCES := $(shell find kernels -name '*.pyx' -o -name '*.px[di]' -o -name '*.[ch]')
# The folders are listed so that removing a tool's file is noticed too.
TOOL_SOURCES := codec/settings/tools.py codec/settings/tool_declaration.py kernels/tool_code.py \
	$(wildcard kernels/*/tools kernels/*/tools/search)

# pip compiles into a temporary folder. Naming a lasting one lets later builds reuse its work.
BUILD_CONFIG := build/setuptools.cfg
REUSE_BUILD := DIST_EXTRA_CONFIG=$(BUILD_CONFIG)

# Python itself is not sanitised, so the runtime is loaded first, and Python's leaks are ignored.
SANITIZED = PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0:malloc_context_size=4 \
	LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)"

.PHONY: build demo test sweep test-oldest lint fuzz conformance guide regress bench dist clean

build: $(COMPILED)

demo: build
	$(BIN)/viewlab run demo

test: build
	$(BIN)/pytest --numprocesses auto

# The tests that draw seeded cases, with many more of them than `make test` takes.
sweep: build
	VIEWLAB_SWEEP=$(SWEEP) $(BIN)/pytest --numprocesses auto \
		$$(grep -rl --include='test_*.py' VIEWLAB_SWEEP tests)

# The libraries at the lower bounds of pyproject.toml, in an environment of their own.
test-oldest: build
	$(PYTHON) -m venv --clear build/oldest
	build/oldest/bin/python -m pip install --quiet --upgrade pip setuptools cython
	$(REUSE_BUILD) build/oldest/bin/python -m pip install --quiet --no-build-isolation \
		--constraint tests/oldest.txt --editable '.[cluster,onnx,workbook]' \
		bjontegaard hypothesis jsonschema onnx openpyxl playwright pytest pytest-xdist \
		scikit-image scikit-learn
	build/oldest/bin/pytest --numprocesses auto

# mypy finds a package by its folder's name, so it sees codec/ and kernels/ through links.
lint: build
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@PATH="$(BIN):$$PATH" cython-lint $(filter %.pyx %.pxd %.pxi,$(KERNEL_SOURCES))
	mkdir -p build/typing
	ln -sfn ../../codec build/typing/viewlab
	MYPYPATH=build/typing:build/include $(BIN)/mypy -p viewlab

# The checked kernels go over a copy of the ordinary ones, and the copy comes first on the path.
fuzz: build
	VIEWLAB_CHECKED=$(CHECKED) $(BIN)/python setup.py --quiet build \
		--build-base build/checked --build-lib build/checked/lib-$(CHECKED)
	rm -rf build/fuzz && mkdir build/fuzz
	cp -R build/extensions/viewlab build/fuzz && cp -R build/checked/lib-$(CHECKED)/viewlab build/fuzz
	PYTHONPATH=tests $(BIN)/python -m fuzz.seeds build/fuzz/seeds
	PYTHONPATH=build/fuzz:tests $(SANITIZED) $(BIN)/python -m fuzz build/fuzz/seeds $(FUZZ)

conformance: build
	VIEWLAB_CONFORMANCE=all $(BIN)/pytest --numprocesses auto \
		tests/codecs/vvc/test_conformance.py tests/codecs/hevc/annex_i/test_htm.py

guide: build
	$(BIN)/python tests/guide/follow.py build/guide $(GUIDE)

regress: build
	for set in $(dir $(wildcard tests/regression*/regression.json)); do \
		$(BIN)/viewlab regress check $$set || exit; done

bench: build
	$(BIN)/viewlab bench

dist: build
	rm -rf dist
	$(REUSE_BUILD) $(BIN)/python -m build --quiet --no-isolation --sdist --wheel

clean:
	rm -rf build dist
	find kernels -name '*.so' -delete

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "viewlab needs Python 3.11 or later: try make PYTHON=python3.11" >&2; exit 1; }
	$(PYTHON) -m venv .venv

$(BUILD_CONFIG):
	mkdir -p $(@D)
	printf '[%s]\nbuild_lib = build/extensions\n' build build_ext > $@

$(INSTALLED): pyproject.toml | $(BIN)/python $(BUILD_CONFIG)
	@echo "Installing viewlab and compiling its kernels. This takes a minute or two, once."
	$(BIN)/python -m pip install --quiet --upgrade pip setuptools cython
	$(REUSE_BUILD) PYTHONWARNINGS='ignore:Editable installation' \
		$(BIN)/python -m pip install --quiet --no-build-isolation --editable '.[dev]'
	touch $@

$(COMPILED): $(INSTALLED) setup.py $(KERNEL_SOURCES) $(TOOL_SOURCES) | $(BUILD_CONFIG)
	$(REUSE_BUILD) $(BIN)/python setup.py --quiet build_ext --inplace
	touch $@
