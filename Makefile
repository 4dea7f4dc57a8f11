PORT ?= 8080
WASM := --target wasm32-unknown-unknown --features web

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
	@scripts/setup browsers
	cargo test
	npx playwright test

lint:
	@scripts/setup site linters
	cargo fmt --check
	cargo clippy --all-targets -- -D warnings
	scripts/wasm cargo clippy $(WASM) --lib --bin app --profile test -- -D warnings
	npm run --silent lint
	shellcheck .ci/run scripts/setup scripts/wasm scripts/wasm-toolchain

# Time the page against the command line: make bench-browser ARGS="table.csv --hmax 3"
bench-browser: site
	@scripts/setup browsers
	cargo build --release
	node scripts/bench-browser.js $(ARGS)

screenshot: site
	@scripts/setup browsers
	node scripts/screenshot.js
