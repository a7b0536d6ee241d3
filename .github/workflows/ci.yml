name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  make:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        target: [lint, cross, test, test-race, test-beam, 'test TESTFLAGS="-tags purego"']
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
          cache-dependency-path: "**/go.sum"
      - run: sudo apt-get update && sudo apt-get install -y libexpat1-dev libxml2-dev libxml2-utils libpugixml-dev lbzip2 xz-utils zstd
      - run: make ${{ matrix.target }}
