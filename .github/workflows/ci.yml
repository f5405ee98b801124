name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    name: make ${{ matrix.target }} on Debian ${{ matrix.debian }}
    runs-on: ubuntu-24.04
    container: rust:1-${{ matrix.debian }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        # Debian bookworm has Wireshark 4.0, and trixie has 4.4.
        debian: [bookworm, trixie]
        target: [test]
        include:
          - debian: bookworm
            target: lint
    steps:
      - uses: actions/checkout@v4
      - run: rustup component add clippy rustfmt
      - run: make ${{ matrix.target }}
