HYPERPURE = target/release/hyperpure

.PHONY: build demo test bench lint install test-install fuzz plots lint-page test-browser screenshot

build:
	cargo build --release --locked

demo: build
	$(HYPERPURE) run lisp/primes.lisp --take 10
	$(HYPERPURE) compare lisp/leaves.lisp

test:
	cargo test --locked

# For example: make bench ARGS='--runners racket,cells nfib tak'
bench:
	cargo bench --locked --bench peers -- $(ARGS)

lint:
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	cargo clippy --locked --all-targets --no-default-features -- -D warnings

# Installs from the packaged crate and from this repository's last commit, and runs each elsewhere.
test-install:
	cargo package --locked --no-verify --allow-dirty
	set -e; scratch=$$(mktemp -d); trap 'rm -rf "$$scratch"' EXIT; \
	tar -xzf target/package/hyperpure-*.crate -C "$$scratch" --strip-components 1; \
	for origin in "--path $$scratch" "--git file://$(CURDIR) hyperpure"; do \
		cargo install --locked --force --root "$$scratch/root" --target-dir "$(CURDIR)/target/install" $$origin; \
		(cd / && "$$scratch/root/bin/hyperpure" run "$$scratch/lisp/primes.lisp" --take 3) | grep -Fx '(2 3 5 ...)'; \
	done

# Needs cargo-fuzz. The code under test is safe Rust, so it runs without a sanitizer, on stable.
FUZZ_SECONDS = 600
fuzz:
	for target in reader expander; do \
		mkdir -p fuzz/corpus/$$target && \
		cargo fuzz run --sanitizer none $$target fuzz/corpus/$$target tests/programs tests/cases/fuzz lisp -- \
			-dict=fuzz/tokens.dict -max_len=1000 -max_total_time=$(FUZZ_SECONDS) || exit 1; \
	done

plots: build
	$(HYPERPURE) compare lisp/leaves.lisp --sweep n=1..14 -o docs/images/leaves.svg
	$(HYPERPURE) profile lisp/leak.lisp -o docs/images/leak.svg

install:
	cargo install --locked --path .

# The stepper page's checks need Node and npm, and the last two Chromium: on PATH, or named by CHROMIUM.
PAGE_TOOLS = tests/page/node_modules

$(PAGE_TOOLS): tests/page/package-lock.json
	cd tests/page && npm ci
	touch $@

lint-page: $(PAGE_TOOLS)
	$(PAGE_TOOLS)/.bin/tsc --project tests/page
	$(PAGE_TOOLS)/.bin/eslint --config tests/page/eslint.config.js src/report/page tests/page

test-browser: $(PAGE_TOOLS)
	cargo build --locked
	node --test tests/page/stepper.test.js

screenshot: $(PAGE_TOOLS)
	cargo build --locked
	node tests/page/screenshot.js
