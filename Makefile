export PATH := $(HOME)/.cargo/bin:$(PATH)
TARGET := $(or $(CARGO_TARGET_DIR),target)
MESHPLAN := $(TARGET)/release/meshplan
# QGIS's bindings, like Debian's other Python packages, belong to the system's Python.
SYSTEM_PYTHON ?= /usr/bin/python3
QGIS_PYTHON ?= $(SYSTEM_PYTHON)
DIST ?= dist
# For the plugin's metadata.
ADDRESSES = --email="$(CONTACT_EMAIL)" --repository="$(REPOSITORY)" --tracker="$(TRACKER)" --homepage="$(or $(HOMEPAGE),$(REPOSITORY))"
PREFIX ?= $(if $(filter 0,$(shell id -u)),/usr/local,$(HOME)/.local)

.PHONY: build demo test lint bench experiments plugin bundles test-bundles test-debian install deb

build:
	scripts/setup.sh build
	cargo build --release --locked

demo: build
	$(MESHPLAN) plan examples/helsinki.toml

# Tests and lints share one profile, so that HiGHS builds only once for both.
test:
	scripts/setup.sh test
	cargo test --profile checked --locked
	$(QGIS_PYTHON) -m pytest -q tests/qgis

install: build
	scripts/install.sh $(MESHPLAN) "$(DESTDIR)$(PREFIX)"

deb: build
	scripts/package_deb.sh $(MESHPLAN) "$(DIST)"

plugin:
	python3 scripts/bundle "$(DIST)" $(ADDRESSES)

bundles:
	scripts/setup.sh bundles
	$(SYSTEM_PYTHON) scripts/bundle "$(DIST)" --system linux $(ADDRESSES)
	$(SYSTEM_PYTHON) scripts/bundle "$(DIST)" --system windows $(ADDRESSES)

# These two take the zips that are in DIST, and need root.
test-bundles:
	scripts/setup.sh test-bundles
	MESHPLAN_DIST="$(DIST)" $(SYSTEM_PYTHON) -m pytest -q tests/bundles

test-debian:
	scripts/setup.sh test-bundles
	scripts/test_on_debian.sh "$(DIST)/meshplan_qgis-linux-x86_64.zip" bookworm trixie sid

bench: build
	cargo run --release --locked --example bench

experiments: build
	cargo run --release --locked --example experiments -- docs/images

lint:
	scripts/setup.sh lint
	cargo fmt --check
	cargo clippy --profile checked --locked --all-targets -- -D warnings
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
