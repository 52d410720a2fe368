# The mapper benchmark. benchmarks/README.md explains the variables.
DATA ?= build/data
RESULTS ?= build/results
REAL ?=
SETS ?= pe150
JOBS ?=
MAPPERS ?=
SEED ?= 11
THREADS ?= 2
REPEATS ?= 1
BASE ?= HEAD
PGO_SETS ?= pe150 pe100 se50 diverged art75 ancient directional long-accurate long-noisy

BENCH_FLAGS = -data '$(DATA)' -real '$(REAL)' -results '$(RESULTS)' -seed $(SEED) -threads $(THREADS) -repeats $(REPEATS) -sets '$(SETS)'

.PHONY: bench bench-jobs bench-data bench-report bench-sort bench-archive compare pgo bin/mappers

bin/mappers:
	$(GO) build -o $@ ./benchmarks/mappers

bench: build bin/mappers
	bin/mappers run $(BENCH_FLAGS) -mappers '$(MAPPERS)'

bench-jobs: build bin/mappers
	bin/mappers jobs $(BENCH_FLAGS) -mappers '$(MAPPERS)' -jobs '$(JOBS)'

bench-data: bin/mappers
	bin/mappers data $(BENCH_FLAGS)

bench-report: bin/mappers
	bin/mappers report $(BENCH_FLAGS) -mappers '$(MAPPERS)'

bench-sort: build bin/mappers
	bin/mappers run $(BENCH_FLAGS) -mappers 'wavelign-sort strobealign-samtools'

bench-archive: build bin/mappers
	bin/mappers run $(BENCH_FLAGS) -mappers 'wavelign-archive fastp-strobealign-samtools'

compare: build bin/mappers
	rm -rf build/base && mkdir -p build/base
	git archive -o build/base/source.tar '$(BASE)'
	cd build/base && tar -xf source.tar && $(GO_BUILD) -buildvcs=false -o wavelign ./cmd/wavelign
	bin/mappers compare $(BENCH_FLAGS) -base build/base/wavelign

pgo: build bin/mappers
	mkdir -p build
	bin/mappers profile $(BENCH_FLAGS) -sets '$(PGO_SETS)' >build/default.pgo
	mv build/default.pgo cmd/wavelign/default.pgo
