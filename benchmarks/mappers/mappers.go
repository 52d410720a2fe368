package main

import (
	"fmt"
	"log"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/wavelign/wavelign/benchmarks/internal/dataset"
)

// job is what a mapper's command lines are made from.
type job struct {
	set                                 dataset.Set
	program, reference, output, threads string
	reads                               []string
	// These are for a set with known variants.
	plainReference, variants string
}

// beside names a file next to the reference: human.fa and ".mb" give human.mb.
func (j job) beside(suffix string) string { return strings.TrimSuffix(j.reference, ".fa") + suffix }

// plan says how to index and map.
type plan struct {
	index, align []string
	// ready is the last file that index writes. If it writes no such file, one is made for it.
	ready string
	// files is a pattern for the files that align loads.
	files string
	// toFile is set when align writes job.output itself and not to standard output.
	toFile bool
}

type mapper struct {
	name, program string
	plan          func(job) plan
	// own marks wavelign, whose index is rebuilt whenever the program is newer.
	own bool
	// sorts marks a chain that ends in sorted BAM with duplicates marked. It runs only when named.
	sorts bool
	// archives marks one that also trims, and ends in CRAM.
	archives bool
	// onRequest marks any other that runs only when named.
	onRequest bool
	// takes says which sets it is run on.
	takes func(dataset.Set) bool
}

func allMappers(wavelign string) []mapper {
	return []mapper{
		{name: "wavelign", program: wavelign, plan: planWavelign(".bench.wvi"), own: true, takes: anySet},
		{name: "wavelign-compact", program: wavelign, plan: planWavelign(".compact.wvi", "--layout", "compact"), own: true, onRequest: true, takes: anySet},
		{name: "wavelign-vcf", program: wavelign, plan: planWavelignVCF, own: true, takes: dataset.Set.HasKnownVariants},
		{name: "strobealign", program: "strobealign", plan: planStrobealign, takes: shortReads},
		{name: "snap", program: "snap-aligner", plan: planSNAP, takes: shortReads},
		{name: "minibwa", program: "minibwa", plan: planMinibwa, takes: unconvertedOrDirectional},
		{name: "minimap2", program: "minimap2", plan: planMinimap2, takes: unconverted},
		{name: "bwa-mem2", program: "bwa-mem2", plan: planBwaMem2, takes: shortReads},
		{name: "bwa", program: "bwa", plan: planBwa, takes: shortReads},
		{name: "bwa-aln", program: "bwa", plan: planBwaAln, takes: ancientReads},
		{name: "bowtie2", program: "bowtie2", plan: planBowtie2, takes: shortReads},
		{name: "wavelign-sort", program: wavelign, plan: planWavelignSort, own: true, sorts: true, takes: shortReads},
		{name: "strobealign-samtools", program: "strobealign", plan: planSamtoolsChain, sorts: true, takes: shortReads},
		{name: "wavelign-archive", program: wavelign, plan: planWavelignArchive, own: true, sorts: true, archives: true, takes: shortReads},
		{name: "fastp-strobealign-samtools", program: "strobealign", plan: planArchiveChain, sorts: true, archives: true, takes: shortReads},
	}
}

// selectMappers returns the named mappers, or with no names all that are installed.
func selectMappers(names []string, wavelign string) ([]mapper, error) {
	all := allMappers(wavelign)
	if len(names) == 0 {
		return slices.DeleteFunc(all, func(m mapper) bool {
			if m.sorts || m.own {
				return m.sorts || m.onRequest
			}
			_, err := exec.LookPath(m.program)
			if err != nil {
				log.Printf("leaving out %s, which is not on PATH", m.program)
			}
			return err != nil
		}), nil
	}
	var chosen []mapper
	for _, name := range names {
		i := slices.IndexFunc(all, func(m mapper) bool { return m.name == name })
		if i < 0 {
			var known []string
			for _, m := range all {
				known = append(known, m.name)
			}
			return nil, fmt.Errorf("no mapper is named %q; there are %s", name, strings.Join(known, ", "))
		}
		if _, err := exec.LookPath(all[i].program); err != nil {
			return nil, err
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}

func (j job) command(args ...string) []string { return append([]string{j.program}, args...) }

func (j job) onReads(args ...string) []string { return append(j.command(args...), j.reads...) }

func planWavelign(suffix string, indexFlags ...string) func(job) plan {
	return func(j job) plan {
		if j.set.Technology.IsBisulfite() {
			return planWavelignWith(j, j.beside(".bisulfite"+suffix), slices.Concat(indexFlags, []string{"--bisulfite"})...)
		}
		return planWavelignWith(j, j.beside(suffix), indexFlags...)
	}
}

func planWavelignWith(j job, index string, indexFlags ...string) plan {
	return plan{
		index: append(j.command("index", "-t", j.threads, "-o", index, j.reference), indexFlags...), ready: index, files: index,
		align: append(j.onReads("map", "-t", j.threads, index), libraryFlags[j.set.Technology]...),
	}
}

func planWavelignSort(j job) plan {
	p := planWavelign(".bench.wvi")(j)
	p.align, p.toFile = append(p.align, "--sort", "--markdup", "-o", j.output), true
	return p
}

func planWavelignArchive(j job) plan {
	p := planWavelignSort(j)
	p.align = append(p.align, "--trim")
	return p
}

func planStrobealign(j job) plan {
	length := strconv.Itoa(j.set.Length)
	return plan{
		index: j.command("-t", j.threads, "-r", length, "--create-index", j.reference),
		// The index's name holds a length rounded by rules of strobealign's own.
		ready: j.reference + ".sti-for-" + length, files: j.reference + ".r*.sti",
		align: j.onReads("-t", j.threads, "-r", length, "--use-index", j.reference),
	}
}

// sortAndMark leaves the pipes uncompressed, which is the chain at its fastest.
const sortAndMark = ` | samtools fixmate -m -u - - | samtools sort -u -@ "$threads" -T "$out" - |` +
	` samtools markdup -@ "$threads" --write-index`

func planSamtoolsChain(j job) plan {
	const chain = `threads=$1 out=$2; shift 2; "$@"` + sortAndMark + ` - "$out"`
	p := planStrobealign(j)
	p.align, p.toFile = append([]string{"bash", "-o", "pipefail", "-c", chain, "chain", j.threads, j.output}, p.align...), true
	return p
}

// planArchiveChain has fastp trim adapters and poly-G tails, and drop no read.
func planArchiveChain(j job) plan {
	const chain = `threads=$1 out=$2 reference=$3 reads=$4 mates=$5; shift 5; fastp -w "$threads" -Q -L -g --stdout` +
		` -j "$out.json" -h "$out.html" -i "$reads" ${mates:+-I "$mates"} | "$@" ${mates:+--interleaved} -` +
		sortAndMark + ` --reference "$reference" - "$out"`
	files := append(slices.Clone(j.reads), "")
	j.reads = nil
	p := planStrobealign(j)
	p.align = append([]string{"bash", "-o", "pipefail", "-c", chain, "chain", j.threads, j.output, j.reference, files[0], files[1]}, p.align...)
	p.toFile = true
	return p
}

func planSNAP(j job) plan {
	index, mode := j.beside(".snap"), "single"
	if j.set.Paired {
		mode = "paired"
	}
	return plan{
		index: j.command("index", j.reference, index, "-t"+j.threads, "-bSpace"), ready: index + "/GenomeIndex", files: index + "/*",
		align: append(j.onReads(mode, index), "-t", j.threads, "-o", j.output), toFile: true,
	}
}

func planMinibwa(j job) plan {
	if j.set.Technology.IsBisulfite() {
		index := j.beside(".mb-meth")
		return plan{
			index: j.command("index", "--meth", "-t", j.threads, j.reference, index), ready: index + ".meth.mbw", files: index + ".*",
			align: j.onReads("map", "--meth", "-t", j.threads, index),
		}
	}
	index := j.beside(".mb")
	return plan{
		index: j.command("index", "-t", j.threads, j.reference, index), ready: index + ".mbw", files: index + ".*",
		align: j.onReads("map", "-t", j.threads, index),
	}
}

func planMinimap2(j job) plan {
	preset := map[dataset.Technology]string{
		dataset.Short: "sr", dataset.Ancient: "sr", dataset.LongAccurate: "map-hifi", dataset.LongNoisy: "map-ont",
	}[j.set.Technology]
	p := planMinimap2With(j, preset)
	p.align = slices.Insert(p.align, 1, "-a")
	return p
}

func planMinimap2With(j job, preset string) plan {
	index := j.beside("." + preset + ".mmi")
	return plan{
		index: j.command("-x", preset, "-t", j.threads, "-d", index, j.reference), ready: index, files: index,
		align: j.onReads("-x", preset, "-t", j.threads, index),
	}
}

func planBwaMem2(j job) plan {
	index := j.beside(".mem2")
	return plan{
		index: j.command("index", "-p", index, j.reference), ready: index + ".bwt.2bit.64", files: index + ".*",
		align: j.onReads("mem", "-t", j.threads, index),
	}
}

func planBwa(j job) plan {
	return plan{
		index: j.command("index", j.reference), ready: j.reference + ".sa", files: j.reference + ".[abps]*",
		align: j.onReads("mem", "-t", j.threads, j.reference),
	}
}

func planBowtie2(j job) plan {
	index := j.beside(".bowtie2")
	reads := []string{"-U", j.reads[0]}
	if j.set.Paired {
		// The default limit of 500 bases is below some sets' fragments.
		reads = []string{"-X", "1000", "-1", j.reads[0], "-2", j.reads[1]}
	}
	return plan{
		index: []string{"bowtie2-build", "--threads", j.threads, j.reference, index}, ready: index + ".rev.2.bt2", files: index + ".*",
		align: append(j.command("-p", j.threads, "-x", index), reads...),
	}
}
