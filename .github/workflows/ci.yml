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
        target: [lint, cross-ci, test, test-race, test-purego, test-beam]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
          cache-dependency-path: "**/go.sum"
      - run: sudo apt-get update && sudo apt-get install -y libexpat1-dev libxml2-dev libxml2-utils libpugixml-dev lbzip2 xz-utils zstd zsh fish
      - name: Fetch the W3C suite
        if: matrix.target == 'test' || matrix.target == 'test-purego'
        working-directory: ${{ runner.temp }}
        run: |
          curl --fail --silent --show-error --location --retry 3 --remote-name https://www.w3.org/XML/Test/xmlts20130923.tar.gz
          tar -xzf xmlts20130923.tar.gz
          test -f xmlconf/xmlconf.xml
          echo "XMLCONF=$PWD/xmlconf" >> "$GITHUB_ENV"
      - run: make ${{ matrix.target }}
