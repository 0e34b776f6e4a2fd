export PATH := $(HOME)/.cargo/bin:$(PATH)
TARGET := $(or $(CARGO_TARGET_DIR),target)
MESHPLAN := $(TARGET)/release/meshplan
# QGIS's bindings belong to the system's Python.
QGIS_PYTHON ?= /usr/bin/python3
DIST ?= dist
PREFIX ?= $(if $(filter 0,$(shell id -u)),/usr/local,$(HOME)/.local)

.PHONY: build demo test lint bench experiments plugin install deb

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
	mkdir -p "$(DIST)"
	find qgis-plugin -name __pycache__ -prune -exec rm -r {} +
	python3 -m zipfile -c "$(DIST)/meshplan_qgis.zip" qgis-plugin/meshplan_qgis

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
