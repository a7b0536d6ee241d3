LINTER_VERSION := v2.15.0
LINTER := $(CURDIR)/build/$(LINTER_VERSION)/golangci-lint

# For "make bench": a folder of .xml and .xml.gz files, one of their schemas, and where to draw the chart.
CORPUS ?=
SCHEMAS ?=
# BENCHFLAGS is for flags such as "-only xml,schema -rounds 3".
BENCHFLAGS ?=
CHART ?= build/speed.svg
# For "make fuzz": how long each target runs.
FUZZTIME ?= 1m

.PHONY: build test test-race test-purego test-beam lint cross cross-ci bench fuzz

build:
	go build -o build/saxifrage ./cmd/saxifrage

# TESTFLAGS is for flags such as -race or "-tags purego".
test:
	@test -n "$(XMLCONF)" || echo "Skipping the W3C suite: set XMLCONF to its folder."
	@test -n "$(XSDSUITE)" || echo "Skipping the W3C suite of XML Schema: set XSDSUITE to its folder."
	@test -n "$(XMLCORPUS)" || echo "Skipping the tests on the corpus: set XMLCORPUS to a folder of .xml.gz files."
	@for program in bzip2 lbzip2 xz zstd xmllint zsh fish; do command -v $$program >/dev/null || echo "Skipping the tests that need $$program: it is not installed."; done
	go test -vet=off $(TESTFLAGS) ./...

# The race detector makes a test ten times slower, and finds nothing in one that has one goroutine.
test-race:
	go test -vet=off -race -skip 'Corpus|Suite' ./cmd/... ./entities ./examples/live ./examples/server ./internal/bzip2 ./sax/input ./sax/parallel
	go test -vet=off -race -run 'Goroutines' ./sax ./sax/schema

# The tag purego changes the code of two packages. The W3C suite then runs the whole parser on that code.
test-purego:
	@test -n "$(XMLCONF)" || echo "Skipping the W3C suite: set XMLCONF to its folder."
	go test -vet=off -tags purego ./internal/text/classify ./internal/bzip2
	go test -vet=off -tags purego -run '^TestConformance$$' ./sax

test-beam:
	@test -n "$(XMLCORPUS)" || echo "Skipping the map: set XMLCORPUS to a folder with osm.xml.gz."
	@command -v bzip2 >/dev/null || echo "Skipping bzip2 input: it is not installed."
	go -C beamio test $(TESTFLAGS) ./...

$(LINTER):
	GOBIN=$(dir $(LINTER)) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINTER_VERSION)

lint: $(LINTER)
	@test -z "$$(gofmt -l .)" || { echo "Not formatted:"; gofmt -l .; exit 1; }
	go vet ./...
	go vet -tags purego ./...
	go -C tools vet ./...
	go -C beamio vet ./...
	$(LINTER) run ./...
	cd tools && $(LINTER) run ./...
	cd beamio && $(LINTER) run ./...

# Nothing is run, so nothing is optimized or debugged.
CROSSFLAGS := -gcflags='all=-N -l -dwarf=false'

# Each target compiles the standard library again, so CI checks only 32 bits, NEON and Windows.
cross-ci: CROSSTARGETS := linux/386 linux/arm64 windows/amd64
cross: CROSSTARGETS := linux/386 linux/arm64 js/wasm wasip1/wasm windows/amd64 darwin/arm64

cross cross-ci:
	for target in $(CROSSTARGETS); do \
		echo $$target; GOOS=$${target%/*} GOARCH=$${target#*/} go vet $(CROSSFLAGS) ./... && \
		GOOS=$${target%/*} GOARCH=$${target#*/} go build $(CROSSFLAGS) ./... || exit 1; \
	done

bench: build
	go -C tools build -o ../build/bench ./bench
	go -C tools build -tags purego -o ../build/bench-portable ./bench
	@build/bench -corpus "$(CORPUS)" -schemas "$(SCHEMAS)" $(BENCHFLAGS) -chart "$(CHART)" -portable build/bench-portable -command build/saxifrage

fuzz:
	for package in $$(go list ./...); do \
		for target in $$(go test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			go test -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) $$package || exit 1; \
		done; \
	done
