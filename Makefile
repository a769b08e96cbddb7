# Tools are built from source into .bin, each under its version, so a new version here is fetched.
OPA      := .bin/opa@$(shell go list -m -f '{{.Version}}' github.com/open-policy-agent/opa)
GOLANGCI := .bin/golangci-lint@v2.15.0
REGAL    := .bin/regal@v0.42.0
REGO     := policies/archive policies/site policies/guard

# .ci/run puts SeaweedFS here.
export PATH := $(PATH):$(CURDIR)/.bin/seaweedfs/bin

# All but the race detector builds as a release does, so that OPA is compiled once for the program, the tests and the tools.
# Leaving out the debugger's tables, and the vet that lint runs anyway, saves minutes on a fresh machine.
HAS_CGO := $(shell go env CGO_ENABLED)
export CGO_ENABLED := 0
export GOFLAGS := $(shell go env GOFLAGS) -trimpath -gcflags=all=-dwarf=false -ldflags=-w

# The race detector needs a C compiler, which a machine with only Go may lack.
RACE ?= $(if $(filter 1,$(HAS_CGO)),-race)

# These share memory between goroutines. The rest spend their time in WebAssembly, in other programs or on
# thousands of policy evaluations, which the race detector makes ten times slower.
RACED := control$$|data/(catalog|store)|server/(archive|internal/(audit|auth|stores))|tests/(api|load|overlap|reload)

# These gain nothing from a second run on a shared state.
STATELESS := ^Test(PostgreSQL|SharedTableIsAlwaysCurrent|CommandThatFailsRepeatsNoSecret|NoPartOfAnOddPasswordIsPrinted)$$

.PHONY: run cluster build dist test soak fuzz lint bench tools linters

run: build ## serve the example enterprise
	./dopusk demo

cluster: build ## the same on three servers behind nginx; see docs/cluster.md
	@go build -o .bin/try ./tests/operating/try
	@exec .bin/try ./dopusk

build: ## one static binary, ./dopusk
	go build -o dopusk ./cmd/dopusk

TARGETS ?= linux/amd64 linux/arm64 windows/amd64
dist: ## the binaries and the .deb packages, in dist/; needs dpkg-deb
	cmd/dopusk/packaging/dist.sh $(TARGETS)

test: ## the Go tests, and through them the Rego tests
	@for program in git curl openssl python3 fish chromium initdb krb5kdc slapd ldapsearch samba ip nginx pgbouncer weed tiffcp dpkg systemd-analyze; do \
		PATH="$$PATH:/usr/sbin:$$(ls -d /usr/lib/postgresql/*/bin 2>/dev/null | tail -n 1)" command -v $$program >/dev/null || \
			echo "SKIP: the tests that need $$program, which is not installed" | sed 's/initdb/PostgreSQL/; s/weed/SeaweedFS (weed), for S3/'; \
	done
	@/usr/bin/python3 -c 'import aiosmtpd' 2>/dev/null || echo "SKIP: mail, which needs python3-aiosmtpd"
	@unshare --user --map-root-user --mount true 2>/dev/null || echo "SKIP: full disks, power cuts and Samba, which need Linux with user namespaces"
	@test -w /dev/fuse || echo "SKIP: power cuts, which need /dev/fuse"
	$(if $(RACE),CGO_ENABLED=1) go test -vet=off $(RACE) $$(go list ./... | grep -E '$(RACED)')
	go test -vet=off $$(go list ./... | grep -Ev '$(RACED)')
	DOPUSK_TEST_STATE=shared go test -vet=off -skip '$(STATELESS)' ./tests/agreement ./tests/leak ./tests/api
	go test -C tests/bench -vet=off -tags bench ./...

soak: ## the slow tests at full length; see docs/architecture.md
	DOPUSK_SOAK=1 CGO_ENABLED=1 go test -race -count 1 ./tests/load
	DOPUSK_SOAK=1 go test -p 1 -count 1 -timeout 2h $(addprefix ./tests/,leak loss faults agreement proof directory install mutation)
	DOPUSK_SOAK=1 DOPUSK_TEST_STATE=shared go test -p 1 -count 1 -timeout 2h ./tests/leak ./tests/agreement
	$(MAKE) fuzz

# A count, since Go now and then reports the end of a timed run as a failure.
FUZZTIME ?= 50000x
fuzz: ## each fuzzer in turn
	grep -ro --include='*_test.go' '^func Fuzz\w*' . | while IFS=': ' read -r file _ name; do \
		go test "$${file%/*}" -run NONE -fuzz "^$$name$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 2s || exit; \
	done

lint linters: export GOGC := 300
lint: tools ## needs npm and shellcheck too
	go mod tidy -diff
	go mod tidy -C tests/bench -diff
	$(GOLANGCI) run
	cd tests/bench && $(CURDIR)/$(GOLANGCI) run
	$(OPA) fmt --fail --diff $(REGO) data/example/rules
	$(OPA) check --strict $(REGO)
	REGAL_DISABLE_VERSION_CHECK=1 $(REGAL) lint $(REGO)
	npx --yes --package typescript@5.9.3 tsc --allowJs --checkJs --noEmit --strict --target es2022 \
		--lib dom,dom.iterable,es2022 server/internal/web/frame/static/*.js
	shellcheck .ci/run data/example/ci/dopusk.sh cmd/dopusk/completion/bash cmd/dopusk/packaging/dist.sh cmd/dopusk/packaging/debian/p*
	shellcheck --shell=bash --severity=warning --exclude=SC2034 tests/docs/testdata/*.sh

bench: ## dopusk beside its peers, with the flags in BENCH; see docs/benchmarks.md
	go run -C tests/bench -tags bench . $(BENCH)

tools: $(OPA) linters

linters: $(GOLANGCI) $(REGAL)

install = GOBIN=$(CURDIR)/.bin go install $(1)@$* && mv .bin/$(notdir $(lastword $(1))) $@

.bin/opa@%:
	$(call install,github.com/open-policy-agent/opa)

.bin/golangci-lint@%:
	$(call install,github.com/golangci/golangci-lint/v2/cmd/golangci-lint)

.bin/regal@%: # it has another OPA, which takes far longer to optimise than to run
	$(call install,-gcflags='github.com/...=-N -l -dwarf=false' github.com/open-policy-agent/regal)
