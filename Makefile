PORT ?= 8080
WASM := --target wasm32-unknown-unknown --package quartweave --package quartweave-page --package quartweave-worker --lib
PYTHON_TOOLS := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/quartweave-tools/python/bin

.PHONY: run site dev test lint bench-browser screenshot

# Build the site and serve it.
run: site
	node scripts/serve.js $(PORT)

# Build the site into dist/.
site:
	@scripts/setup site
	scripts/wasm trunk build --release

# The same in a fraction of the time, with a slower engine.
dev:
	@scripts/setup site
	scripts/wasm trunk build

test: site
	@scripts/setup browsers python
	cargo test $(if $(QUARTWEAVE_DATA),-- --include-ignored)
	QUARTWEAVE_PROGRAM=$(abspath $(or $(CARGO_TARGET_DIR),target))/debug/quartweave npx playwright test

lint:
	@scripts/setup site linters
	cargo fmt --all --check
	cargo clippy --all-targets -- -D warnings
	scripts/wasm cargo clippy $(WASM) -- -D warnings
	npm run --silent lint
	shellcheck .ci/run scripts/setup scripts/wasm scripts/wasm-toolchain scripts/test-pipelines scripts/test-readers scripts/test-slurm scripts/bootstrap.sbatch
	$(PYTHON_TOOLS)/ruff check --no-cache scripts
	$(PYTHON_TOOLS)/mypy --strict --ignore-missing-imports --cache-dir target/mypy scripts/*.py

# Time the page against the command line: make bench-browser ARGS="table.csv --hmax 3"
bench-browser: site
	@scripts/setup browsers
	cargo build --release
	node scripts/bench-browser.js $(ARGS)

screenshot: site
	@scripts/setup browsers
	node scripts/screenshot.js
