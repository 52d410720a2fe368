GO ?= go

# A release is a tag such as v1.2.3. Without one, the version names the commit.
ifndef VERSION
VERSION := $(shell git describe --tags --match 'v[0-9]*' --dirty 2>/dev/null | sed 's/^v//' | grep . \
	|| echo "0.0.0+$$(git describe --always --dirty 2>/dev/null || echo unknown)")
endif
GO_BUILD = CGO_ENABLED=0 $(GO) build -trimpath -ldflags '-X main.version=$(VERSION)'

.PHONY: build demo test lint clean

build:
	$(GO_BUILD) -o bin/wavelign ./cmd/wavelign

demo: build
	mkdir -p build
	bin/wavelign index -o build/bee-viruses.wvi testdata/bee-viruses.fa
	bin/wavelign map -o build/demo.sam build/bee-viruses.wvi testdata/SRR059298_1.fq.gz testdata/SRR059298_2.fq.gz

test:
	$(GO) test ./...

lint:
	$(GO) vet ./...
	golangci-lint run ./...

clean:
	rm -rf bin build dist

include benchmarks/mappers.mk
include benchmarks/index.mk
