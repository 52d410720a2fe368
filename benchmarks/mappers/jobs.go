package main

import (
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/wavelign/wavelign/benchmarks/internal/dataset"
	"github.com/wavelign/wavelign/benchmarks/internal/score"
)

// jobRun is one mapper's alignments for a job.
type jobRun struct {
	mapper, output string
	spent          cost
}

// jobScorers return a heading, and then the cells of each run.
var jobScorers = map[dataset.Task]func(dataset.JobFiles, []jobRun) (table, error){
	dataset.Polishing: scorePolishing, dataset.Strains: scoreStrains, dataset.Haplotypes: scoreHaplotype, dataset.Structural: scoreStructural,
}

func makeJobData(o options) error {
	for _, j := range o.jobs {
		if err := o.store.MakeJob(j); err != nil {
			return fmt.Errorf("job %s: %w", j.Name, err)
		}
	}
	return nil
}

// runJobs aligns all jobs before it scores any, and simulates in another process, for the reason given at makeDataApart.
func runJobs(o options) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	if len(o.mappers) == 0 {
		o.mappers = []string{"wavelign", "minimap2"}
	}
	mappers, err := selectMappers(o.mappers, o.wavelign)
	if err != nil {
		return err
	}
	work := filepath.Join(o.results, "jobs")
	if err := os.MkdirAll(work, 0o777); err != nil {
		return err
	}
	runs := make([][]jobRun, len(o.jobs))
	for i, j := range o.jobs {
		if j.IsReal() && o.store.Real == "" {
			log.Printf("leaving out %s, a real run: name the folder of the real runs with REAL or -real", j.Name)
			continue
		}
		data := exec.Command(self, "job-data", "-data", o.store.Dir, "-real", o.store.Real, "-seed", strconv.Itoa(o.store.Seed), "-jobs", j.Name)
		data.Stderr = os.Stderr
		if err := data.Run(); err != nil {
			return fmt.Errorf("making job %s: %w", j.Name, err)
		}
		for _, m := range mappers {
			run, err := alignJob(o, j, m, work)
			if err != nil {
				return err
			}
			runs[i] = append(runs[i], run)
		}
	}
	for i, j := range o.jobs {
		if len(runs[i]) == 0 {
			continue
		}
		scores, err := jobScorers[j.Task](o.store.Files(j), runs[i])
		if err != nil {
			return fmt.Errorf("job %s: %w", j.Name, err)
		}
		scores[0] = append(cells("mapper|CPU s|wall s|peak MiB"), scores[0]...)
		for n, r := range runs[i] {
			scores[n+1] = append(cells("%s|%.1f|%.1f|%.0f", r.mapper, r.spent.CPUSeconds, r.spent.WallSeconds, r.spent.PeakMiB), scores[n+1]...)
		}
		fmt.Printf("## %s: -x %s, seed %d, %d threads\n\n%s", j.Name, j.Preset, o.store.Seed, o.threads, scores)
	}
	return nil
}

func alignJob(o options, j dataset.Job, m mapper, work string) (jobRun, error) {
	files, isAssembly := o.store.Files(j), j.Task == dataset.Strains || j.Task == dataset.Haplotypes
	run := job{program: m.program, threads: strconv.Itoa(o.threads), reference: files.Reference, reads: []string{files.Query}}
	var p plan
	var samFlags, pafFlags []string
	switch {
	case m.own:
		p, samFlags, pafFlags = m.plan(run), []string{"-x", j.Preset}, []string{"-x", j.Preset, "--cs", "-O", "paf"}
	case m.name == "minimap2":
		p, samFlags, pafFlags = planMinimap2With(run, j.Preset), []string{"-a"}, []string{"--cs", "-c"}
	default:
		return jobRun{}, fmt.Errorf("the jobs are for wavelign and minimap2, not for %s", m.name)
	}
	flags, format := samFlags, ".sam"
	if isAssembly {
		flags, format = pafFlags, ".paf"
	}
	p.align, run.output = append(p.align, flags...), filepath.Join(work, j.Name+"."+m.name+format)
	if err := ensureIndex(m, run, p); err != nil {
		return jobRun{}, err
	}
	spent, err := align(run, p)
	return jobRun{m.name, run.output, spent}, err
}

func scorePolishing(files dataset.JobFiles, runs []jobRun) (table, error) {
	draftErrors, err := dataset.Errors(files.Reference, files.Truth)
	scores := table{cells("errors in the draft|after racon")}
	for _, run := range runs {
		polished := strings.TrimSuffix(run.output, ".sam") + ".fa"
		_, raconErr := align(job{output: polished}, plan{align: []string{"racon", "-t", "2", files.Query, run.output, files.Reference}})
		left, compareErr := dataset.Errors(polished, files.Truth)
		err = errors.Join(err, raconErr, compareErr)
		scores = append(scores, cells("%d|%d", draftErrors, left))
	}
	return scores, err
}

func scoreStructural(_ dataset.JobFiles, runs []jobRun) (table, error) {
	const call = `samtools sort -o "$1.bam" "$1" && samtools index "$1.bam" && sniffles --allow-overwrite -i "$1.bam" -v "$1.vcf"`
	scores := table{cells("Sniffles' calls")}
	for _, run := range runs {
		if _, err := execute([]string{"sh", "-c", call, "call", run.output}, nil); err != nil {
			return nil, err
		}
		vcf, err := os.ReadFile(run.output + ".vcf")
		if err != nil {
			return nil, err
		}
		scores = append(scores, []string{strings.Join(score.StructuralCalls(string(vcf)), "; ")})
	}
	return scores, nil
}

// The shortest alignments, in bases, in which variants are called. The second is the default of paftools.js call.
const shortBlock, longBlock = 1000, 50_000

func callChanges(run jobRun, leastLength int) (calls score.Calls, err error) {
	err = withFile(run.output, func(paf io.Reader) (err error) {
		calls, err = score.Call(paf, leastLength)
		return err
	})
	return calls, err
}

// scoreStrains sets each run's SNPs against those of the next.
func scoreStrains(_ dataset.JobFiles, runs []jobRun) (table, error) {
	scores := table{cells("records|SNPs|shared %%|SNPs in 50 kbp blocks|shared %%")}
	for i, run := range runs {
		var row []string
		for _, leastLength := range []int{shortBlock, longBlock} {
			own, ownErr := callChanges(run, leastLength)
			other, otherErr := callChanges(runs[(i+1)%len(runs)], leastLength)
			if err := errors.Join(ownErr, otherErr); err != nil {
				return nil, err
			}
			if row == nil {
				row = cells("%d", own.Records)
			}
			t := score.Lacking(own.Changes, other.Changes)
			snps := t.All[score.SNPs]
			row = append(row, cells("%d|%.1f", snps, 100*float64(snps-t.Lacking[score.SNPs])/float64(max(1, snps)))...)
		}
		scores = append(scores, row)
	}
	return scores, nil
}

func scoreHaplotype(files dataset.JobFiles, runs []jobRun) (table, error) {
	var truth []score.Change
	err := withFile(files.Truth, func(r io.Reader) (err error) {
		truth, err = score.ReadChanges(r)
		return err
	})
	if err != nil {
		return nil, err
	}
	all := score.Lacking(truth, nil).All
	scores := table{cells("records|missed / false of %d SNPs|of %d indels|of %d gaps of 50+|of %d inversions", all[0], all[1], all[2], all[3])}
	for _, run := range runs {
		calls, err := callChanges(run, shortBlock)
		if err != nil {
			return nil, err
		}
		missed, invented := score.Lacking(truth, calls.Changes), score.Lacking(calls.Changes, truth)
		row := cells("%d", calls.Records)
		for kind := range all {
			row = slices.Concat(row, cells("%d / %d", missed.Lacking[kind], invented.Lacking[kind]))
		}
		scores = append(scores, row)
	}
	return scores, nil
}
