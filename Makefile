HYPERPURE = target/release/hyperpure

.PHONY: build demo test bench lint install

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

install:
	cargo install --locked --path .
