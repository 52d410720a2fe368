package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/wavelign/wavelign/benchmarks/internal/dataset"
	"github.com/wavelign/wavelign/benchmarks/internal/score"
)

// result is one mapper's outcome on one set.
type result struct {
	Set, Mapper   string
	Seed, Threads int
	// Started is when the benchmark began. Only times of one benchmark should be compared.
	Started time.Time
	Command []string
	// Reads is the number of reads put in. Shares are of this number, so a lost read counts against a mapper.
	Reads    int
	Truth    dataset.Truth
	Runs     []cost
	Accuracy score.Accuracy
	Variants []score.Class `json:",omitempty"`
	Missed   []string      `json:",omitempty"`
	// MethylatedCpG is for bisulfite reads, and OtherAllele for those of heterozygous sites.
	MethylatedCpG, OtherAllele score.Share `json:",omitzero"`
	// Peers is how a real run's reads fared beside each other mapper. Only the first mapper has it.
	Peers map[string]score.Contest `json:",omitempty"`
}

// judge scores the alignments in a file.
func (r *result) judge(set dataset.Set, path string) error {
	tally := score.Count
	if set.Truth.HasPlace() {
		tally = score.Origins
	}
	err := withSAM(path, func(sam io.Reader) (err error) {
		r.Accuracy, err = tally(sam)
		return err
	})
	if err != nil || set.Truth != dataset.Variant && set.Truth != dataset.Allele && !set.Technology.IsBisulfite() {
		return err
	}
	return withSAM(path, func(sam io.Reader) (err error) {
		switch set.Truth {
		case dataset.Variant:
			r.Variants, r.Missed, err = score.Variants(sam)
		case dataset.Allele:
			r.OtherAllele, err = score.OtherAllele(sam)
		default:
			r.MethylatedCpG, err = score.MethylatedCpG(sam)
		}
		return err
	})
}

// compareWithPeers sets the first mapper's alignments of a real run beside each other one's.
// It goes by NM, in which mappers disagree on whether conversions count.
func compareWithPeers(set dataset.Set, results []result, paths []string) error {
	if set.Truth != dataset.Unknown || set.Technology.IsBisulfite() {
		return nil
	}
	scoring := score.LongReads
	if !set.Technology.IsLong() {
		scoring = score.ShortReads
	}
	results[0].Peers = map[string]score.Contest{}
	for i := 1; i < len(results); i++ {
		err := withSAM(paths[0], func(ours io.Reader) error {
			return withSAM(paths[i], func(peer io.Reader) (err error) {
				results[0].Peers[results[i].Mapper], err = scoring.Against(ours, peer)
				return err
			})
		})
		if err != nil {
			return fmt.Errorf("%s beside %s: %w", paths[0], paths[i], err)
		}
	}
	return nil
}

// typical gives the median times and the highest peak of the runs.
func (r result) typical() cost {
	var cpu, wall []float64
	var peak float64
	for _, run := range r.Runs {
		cpu, wall, peak = append(cpu, run.CPUSeconds), append(wall, run.WallSeconds), max(peak, run.PeakMiB)
	}
	return cost{median(cpu), median(wall), peak}
}

func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

func (r result) percent(reads int) float64 { return 100 * float64(reads) / float64(r.Reads) }

func (r result) correctPercent(fromMapQ int) float64 {
	bin := r.Accuracy.From(fromMapQ)
	return r.percent(bin.Mapped - bin.Wrong)
}

func (r result) microsecondsPerRead() float64 { return 1e6 * r.typical().CPUSeconds / float64(r.Reads) }

func resultPath(dir string, r result) string {
	return filepath.Join(dir, fmt.Sprintf("%s.%s.seed%d.t%d.json", r.Set, r.Mapper, r.Seed, r.Threads))
}

// save replaces any earlier result of the same set, mapper, seed and threads.
func (r result) save(dir string) error {
	text, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		return err
	}
	return os.WriteFile(resultPath(dir, r), append(text, '\n'), 0o666)
}

// loadResults returns what is saved for a set, in the order of the mappers.
func loadResults(o options, set dataset.Set, mappers []mapper) ([]result, error) {
	var results []result
	for _, m := range mappers {
		r := result{Set: set.Name, Mapper: m.name, Seed: o.store.Seed, Threads: o.threads}
		path := resultPath(o.results, r)
		text, err := os.ReadFile(path)
		if os.IsNotExist(err) {
			continue
		}
		if err := cmp.Or(err, json.Unmarshal(text, &r)); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		results = append(results, r)
	}
	return results, nil
}
