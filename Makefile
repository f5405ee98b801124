# `make demo` and `make test` need only Rust and make: each target installs what it lacks.

CARGO ?= cargo
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
PLUGIN := $(TARGET)/release/libemergency_numbers.so
FUZZ_SECONDS ?= 600
# `ipsec-mb` adds SNOW 3G and ZUC; see docs/keys.md.
FEATURES ?=
# Only `cargo install` needs the plugin inside emerg-check, and that takes a second build.
EMERG_BUILT_IN_PLUGIN := no
export CARGO TARGET FEATURES EMERG_BUILT_IN_PLUGIN

.PHONY: build setup demo quick test lint regenerate install uninstall deb bench memcheck fuzz \
	test-wireshark-4.4 test-wireshark-4.6 dist dist-linux dist-windows test-dist test-windows

build: setup
	@$(CARGO) build --release --locked --features "$(FEATURES)"

setup:
	@scripts/setup

demo: build
	@scripts/demo $(PLUGIN)

# In a folder of its own, so that it does not replace the plugin that the other tests load.
quick:
	$(CARGO) fmt --check
	$(CARGO) test --locked --quiet --target-dir $(TARGET)/quick --no-default-features --features check \
		--lib --bins --test properties

test: setup
	$(CARGO) test --locked --features "$(FEATURES)"

test-wireshark-4.4 test-wireshark-4.6: test-wireshark-%:
	scripts/in-series $* 'cargo test --frozen'

lint: setup
	@scripts/packages shellcheck
	$(CARGO) fmt --check
	rustfmt --check --edition 2024 fuzz/*.rs fuzz/targets/*.rs
	CFLAGS=-Werror $(CARGO) clippy --locked --all-targets -- -D warnings
	$(CARGO) clippy --locked --no-default-features -- -D warnings
	RUSTDOCFLAGS=-Dwarnings $(CARGO) doc --locked --no-deps --lib
	find scripts tests/download .ci -type f -exec shellcheck {} +
	scripts/licences

# The pcaps in captures/, the tables in docs/fields.md, the manual page and the completions.
regenerate: setup
	REGENERATE=1 $(CARGO) test --locked -- in_step what_is_registered

install: build
	@scripts/install

uninstall: build
	@scripts/install --remove

deb:
	$(MAKE) build FEATURES=
	scripts/deb

dist: dist-linux dist-windows

dist-linux dist-windows: dist-%: setup
	scripts/dist $*

test-dist: dist-linux
	scripts/test-download linux $(or $(SERIES),4.0 4.4 4.6)

test-windows: dist
	scripts/test-download windows

bench: setup
	@scripts/packages valgrind time
	$(CARGO) bench --locked --bench tshark --bench codec
	RANDOM_MESSAGES=1000000 $(CARGO) test --locked --release --lib random_ciphertext
	for series in 4.4 4.6; do \
		scripts/in-series $$series 'cargo bench --frozen --bench tshark -- cost check' || exit; \
	done

memcheck: setup
	@scripts/packages valgrind
	$(CARGO) bench --locked --bench memcheck

fuzz:
	scripts/fuzz $(FUZZ_SECONDS)
