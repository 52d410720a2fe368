# The index beside the classic designs and SDSL. Needs g++, libsdsl-dev and libdivsufsort-dev.
INDEX_BENCH_DIR ?= build/bench-index
INDEX_BENCH_FLAGS ?=
COMPARE = $(GO) run -trimpath ./benchmarks/baselines/compare -dir $(INDEX_BENCH_DIR) $(INDEX_BENCH_FLAGS)

.PHONY: bench-index bench-index-prepare

bench-index:
	@$(COMPARE)

# Only the slow part, which needs no quiet machine: fetches the texts and builds the indexes.
bench-index-prepare:
	@$(COMPARE) -prepare
