# The cores that a run can use. Needs Linux and bgzip.
CORES_FLAGS ?=

.PHONY: bench-cores

bench-cores: build
	$(GO) run ./benchmarks/cores -data '$(DATA)' -real '$(REAL)' $(CORES_FLAGS)
