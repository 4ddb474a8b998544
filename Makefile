# Only Go and make are needed, except where a target says otherwise.
GO      ?= go
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
LDFLAGS := -X github.com/eegbench/eegbench/internal/version.stamp=$(VERSION)
LINT    := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

# The packages that share state between goroutines.
CONCURRENT := ./instruments/... ./scanner/source/... ./bench/... ./internal/job/... ./internal/terminal/... \
	./internal/daemon/... ./internal/store/... ./internal/virtual/...

.PHONY: build demo test race lint fuzz bench dist clean

build: ## Build bin/eegbench
	$(GO) build -ldflags '$(LDFLAGS)' -o bin/eegbench ./cmd/eegbench

demo: build ## Verify a simulated recorder; DEMO='--kind initial' adds flags
	bin/eegbench demo $(DEMO)

test: ## Run the tests; EEGBENCH_FULL=1 adds the wide sweeps
	$(GO) test -timeout 30m ./...

race: ## Run the concurrent packages under the race detector (needs a C compiler)
	$(GO) test -race -timeout 20m $(CONCURRENT)

lint: ## Run go vet and golangci-lint
	$(GO) vet ./...
	GOBIN=$(CURDIR)/bin $(GO) install $(LINT)
	bin/golangci-lint run --allow-parallel-runners ./...

FUZZTIME ?= 10s
fuzz: ## Fuzz each target in turn, for FUZZTIME
	@set -e; mkdir -p bin; grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z0-9]*' . | sort | while IFS=': ' read -r file _ name; do \
		echo "$$name"; $(GO) test -run '^$$' -fuzz "^$$name$$" -fuzztime $(FUZZTIME) $$(dirname $$file) >bin/fuzz.log 2>&1 || { cat bin/fuzz.log; exit 1; }; \
	done

bench: ## Print the digitizer's speed and memory, and run the benchmarks
	$(GO) run ./internal/speed $(wildcard ../shared/charts/drawn/sine-clean.jpg)
	$(GO) test -run '^$$' -bench . -benchtime 1x -timeout 30m ./...

dist: ## Build the release binaries and Debian packages in dist/
	$(GO) run ./packaging -version '$(VERSION)' -out dist

clean:
	rm -rf bin dist
