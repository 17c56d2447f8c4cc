# Each target does its own set-up, in .venv. ARGS reaches the command: make test ARGS="-k pultec"

PYTHON ?= python3
ARGS ?=

# Debian's names.
PLAY_PACKAGES := libportaudio2
TEST_PACKAGES := $(PLAY_PACKAGES) \
	dbus-daemon \
	espeak-ng \
	ffmpeg \
	fish \
	git \
	jackd2 \
	libasound2-dev \
	ngspice \
	pipewire \
	pipewire-jack \
	pipewire-pulse \
	pulseaudio-utils \
	sox \
	tmux \
	wireplumber \
	zsh
ifeq ($(filter aarch64 arm64,$(shell uname -m)),)
TEST_PACKAGES += gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
endif

VENV := .venv
BIN := $(VENV)/bin
ENGINE := $(VENV)/engine-built
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# Many tests wait on a sound server in real time, so there are more workers than cores.
PYTEST := $(BIN)/python -m pytest -n $$(($$(getconf _NPROCESSORS_ONLN) + 2))
NEED := sh .ci/need-packages

.PHONY: help demo test test-slow test-versions test-wheels test-windows lint bench accuracy wheels
.PHONY: clean test-packages play-packages
.NOTPARALLEL:

help:
	@echo "make demo           play a guitar phrase through a preset, with the meters"
	@echo "make test           run the tests"
	@echo "make test-slow      run the few that take long: sanitizers, ARM, installs, sweeps"
	@echo "make test-versions  test the oldest allowed dependencies, and the newest Python"
	@echo "make test-wheels    try the Linux wheels, and check the release workflow"
	@echo "make test-windows   test the Windows wheel under wine"
	@echo "make lint           check style, types, layers and the C compiler's warnings"
	@echo "make bench          measure speed, memory, the display's cost and late callbacks"
	@echo "make accuracy       remake the tables and pictures of docs/accuracy.md"
	@echo "make wheels         build and audit a wheel for each platform, into dist/"
	@echo "make clean          remove $(VENV) and whatever was built"

demo: play-packages $(VENV)/has-base $(ENGINE)
	@$(BIN)/analogfx demo $(ARGS)
	@printf '\nTo put analogfx on your path, first type:  . $(BIN)/activate\n'

test: test-packages $(VENV)/has-dev $(VENV)/pipewire-alsa $(ENGINE)
	$(PYTEST) -m "not slow" $(ARGS)

test-slow: test-packages $(VENV)/has-dev $(VENV)/pipewire-alsa $(VENV)/pipewire-newer $(ENGINE)
	$(PYTEST) -m slow $(ARGS)

# The newest Python has no wheel of python-rtmidi, which is then compiled against JACK.
test-versions: test-packages $(VENV)/has-dev $(ENGINE)
	@$(NEED) g++ libjack-jackd2-dev pkg-config
	$(BIN)/python -m tests.install.versions oldest -n 3 $(ARGS)
	$(BIN)/python -m tests.install.versions newest -n 3 $(ARGS)

lint: $(VENV)/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	flags=$$($(BIN)/python -c 'import build_ext; print(*build_ext.FLAGS)') && \
	sources=$$($(BIN)/python -c 'import build_ext; print(*build_ext.sources())') && \
	for compiler in "$(CC)" $$(command -v clang); do for source in $$sources; do \
		$$compiler $$flags -Wall -Wextra -Werror -Icsrc -c $$source -o /dev/null || exit 1; \
	done; done

# A missed target fails the run, but only after every figure is shown.
bench: test-packages $(VENV)/has-bench $(ENGINE)
	@status=0; \
	$(BIN)/python -m benchmarks $(ARGS) || status=1; \
	$(BIN)/python -m benchmarks.voice || status=1; \
	$(BIN)/python -m benchmarks.memory || status=1; \
	$(BIN)/python -m benchmarks.length --minutes 3 || status=1; \
	$(BIN)/python -m benchmarks.callbacks --seconds 5 || status=1; \
	$(BIN)/python -m benchmarks.endurance --minutes 5 || status=1; \
	set -- dist/*-manylinux_*.whl; [ ! -e "$$1" ] || $(BIN)/python -m benchmarks.wheel || status=1; \
	exit $$status

accuracy: test-packages $(VENV)/has-dev $(ENGINE)
	$(BIN)/python -m docs.tools.accuracy $(ARGS)

wheels: $(VENV)/has-wheels
	$(BIN)/python -m release.wheels

test-wheels: test-packages $(VENV)/has-dev $(ENGINE) wheels $(VENV)/actionlint
	$(VENV)/actionlint/bin/actionlint .github/workflows/*.yml
	$(PYTEST) tests/install/test_wheels.py $(ARGS)

# Those that touch the system. For every portable test: make test-windows WINDOWS_TESTS=tests
WINDOWS_TESTS ?= $(addprefix tests/,cli control host netlist/test_playing.py \
	netlist/text/test_includes.py presets python release render test_api.py ui)

test-windows: $(VENV)/has-wheels $(VENV)/has-base $(ENGINE)
	@$(NEED) wine wine64
	$(BIN)/python -m release.wine -n $$(getconf _NPROCESSORS_ONLN) -m "not slow" $(WINDOWS_TESTS) $(ARGS)

clean:
	rm -rf $(VENV) build dist *.egg-info analogfx/_native.*.so

test-packages:
	@$(NEED) $(TEST_PACKAGES)

play-packages:
	@$(NEED) $(PLAY_PACKAGES) || echo "Without it the demo shows its meters, but is silent."

# Unpacked, not installed: that would make it the default sound device of the whole machine.
$(VENV)/pipewire-alsa: | test-packages $(VENV)/made
	cd $(VENV) && apt-get download pipewire-alsa && dpkg -x pipewire-alsa_*.deb pipewire-alsa
	@rm $(VENV)/pipewire-alsa_*.deb

$(VENV)/pipewire-newer: | test-packages $(VENV)/made
	sh .ci/unpack-newer-pipewire $@

# Debian ships Python without venv's pip and without its headers.
$(VENV)/made:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"analogfx needs Python 3.11 or later. Name one, as in: make demo PYTHON=python3.11")'
	@$(PYTHON) -c 'import ensurepip, os, sysconfig; \
		os.stat(sysconfig.get_path("include") + "/Python.h")' 2>/dev/null \
		|| $(NEED) python3-venv python3-dev
	$(PYTHON) -m venv $(VENV)
	@touch $@

# pip compiles the engine too. An older library goes first, or Python might still prefer it.
$(VENV)/has-base: pyproject.toml setup.py $(VENV)/made
	@echo "Installing into $(VENV) and compiling the circuits, which takes about a minute..."
	@rm -f $(ENGINE) analogfx/_native.*.so
	$(INSTALL) setuptools --editable .
	@touch $@ $(ENGINE)

# Asking pip for .[dev] would compile the engine again, so it gets the extra's list instead.
$(VENV)/has-dev $(VENV)/has-bench: $(VENV)/has-%: $(VENV)/has-base
	@$(BIN)/python -c 'import tomllib; project = tomllib.load(open("pyproject.toml", "rb"))["project"]; \
		print(*project["optional-dependencies"]["$*"], sep="\n")' >$(VENV)/$*.txt
	$(INSTALL) --requirement $(VENV)/$*.txt
	@touch $@

$(VENV)/has-wheels: release/requirements.txt $(VENV)/made
	$(INSTALL) --requirement $<
	@touch $@

$(VENV)/actionlint: | wheels
	micromamba create --quiet --yes --prefix $(CURDIR)/$@ --override-channels -c conda-forge actionlint

# The folders are listed too, so that deleting a file counts as a change.
$(ENGINE): build_ext.py $(shell find csrc)
	$(BIN)/python build_ext.py
	@touch $@
