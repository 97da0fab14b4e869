HYPERPURE = target/release/hyperpure

.PHONY: build demo test bench lint install fuzz plots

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
