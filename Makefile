GO ?= go
PREFIX ?= /usr/local
PLATFORMS = linux-amd64 linux-arm64 darwin-amd64 darwin-arm64

# A release is a tag such as v1.2.3. Without one, the version names the commit.
ifndef VERSION
VERSION := $(shell git describe --tags --match 'v[0-9]*' --dirty 2>/dev/null | sed 's/^v//' | grep . \
	|| echo "0.0.0+$$(git describe --always --dirty 2>/dev/null || echo unknown)")
endif
COMMIT := $(shell git rev-parse --verify --quiet HEAD 2>/dev/null)
GO_BUILD = CGO_ENABLED=0 $(GO) build -trimpath -ldflags '-X main.version=$(VERSION) -X main.commit=$(COMMIT)'

.PHONY: build demo test test-docs test-workflows test-slurm test-install lint install uninstall cross $(PLATFORMS) dist clean

build:
	$(GO_BUILD) -o bin/wavelign ./cmd/wavelign

demo: build
	mkdir -p build
	bin/wavelign index -o build/bee-viruses.wvi testdata/bee-viruses.fa
	bin/wavelign map -o build/demo.sam build/bee-viruses.wvi testdata/SRR059298_1.fq.gz testdata/SRR059298_2.fq.gz

test:
	$(GO) test ./...

test-docs: build
	rm -rf build/docs
	GO='$(GO)' .ci/stage bin/wavelign build/docs
	.ci/check-links build/docs/share/doc/wavelign

test-workflows: build
	workflows/test/local

test-slurm: build
	workflows/test/slurm

test-install: dist
	.ci/check-install

lint:
	$(GO) vet ./...
	golangci-lint run ./...

install: build
	GO='$(GO)' .ci/stage bin/wavelign "$(DESTDIR)$(PREFIX)"

uninstall:
	cd "$(DESTDIR)$(PREFIX)" && rm -rf bin/wavelign share/wavelign share/doc/wavelign share/man/man1/wavelign.1 \
		share/bash-completion/completions/wavelign share/zsh/site-functions/_wavelign share/fish/vendor_completions.d/wavelign.fish

cross: $(PLATFORMS)

$(PLATFORMS):
	GOOS=$(word 1,$(subst -, ,$@)) GOARCH=$(word 2,$(subst -, ,$@)) $(GO_BUILD) -o build/$@/wavelign ./cmd/wavelign

dist: build cross
	GO='$(GO)' .ci/dist '$(VERSION)' $(PLATFORMS)

clean:
	rm -rf bin build dist

include benchmarks/mappers.mk
include benchmarks/index.mk
include benchmarks/cores.mk
