package main

import (
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"
)

// Advice that several flags share.
const (
	noCounterpart = "map has no counterpart"
	isDefault     = "leave it out, as map does that anyway"
	tunesSearch   = "leave it out, as map tunes its own search"
	readsAreFiles = "name the files of reads after the reference"
	formatIsFound = "leave it out, as map finds the format from the content"
)

// otherMappers gives, for the flags of each mapper but bwa, what to do in map. Flags with the same advice may
// share a key. bwa's follow from the flags of mem.
var otherMappers = []struct {
	name   string
	advice map[string]string
}{
	{"bowtie2", map[string]string{
		"-x":                             "name the FASTA file before the reads",
		"-1 -2 -U -b":                    readsAreFiles,
		"-S":                             "use -o",
		"-p":                             "use -t",
		"-q -f --phred33":                formatIsFound,
		"-k":                             "use --hits",
		"-a --all":                       "use --all-alignments",
		"-X --maxins":                    "use --max-insert",
		"--minins":                       "use the MIN of --insert-size",
		"--norc":                         "use --strand forward",
		"--nofw":                         "use --strand reverse",
		"-5 --trim5":                     "use --cut-ends N,0",
		"-3 --trim3":                     "use --cut-ends 0,N",
		"-L":                             "use --min-seed",
		"--ma":                           "use --match",
		"--mp":                           "use --mismatch",
		"--rdg --rfg":                    "use --gap-open and --gap-extend",
		"--score-min":                    "use --min-score or --min-identity",
		"--rg-id --rg":                   "use --read-group",
		"--xeq":                          "use --eqx",
		"--mm":                           "use --mmap",
		"--sam-append-comment":           "use --comments",
		"--no-unal":                      "use --unmapped or --min-mapq",
		"--fr --rf --ff":                 "leave it out, as map learns how mates face",
		"--un --un-gz":                   "use --unmapped",
		"--un-conc --un-conc-gz":         "use --unmapped, which takes only the pairs with no mapped read",
		"--no-mixed --no-discordant":     "keep the proper pairs with samtools view -f 2",
		"--local --reorder":              isDefault,
		"--preserve-tags":                isDefault,
		"-c -r -F -s -u --skip --upto":   noCounterpart,
		"-N -D -i --fast --very-fast":    tunesSearch,
		"--sensitive --very-sensitive":   "use --end-to-end alone, as map tunes its own search",
		"--fast-local --sensitive-local": tunesSearch,
		"--very-fast-local":              tunesSearch,
		"--very-sensitive-local":         tunesSearch,
	}},
	{"minimap2", map[string]string{
		"-a":                         "leave it out, as map writes SAM by default",
		"-c":                         "use -O paf, which always has the CIGAR",
		"-y":                         "use --comments",
		"-Y":                         "use --soft-clip",
		"-N":                         "use --hits",
		"--secondary":                "use --hits for secondary records, or leave it out for none",
		"-k":                         "use --min-seed",
		"-F":                         "use --max-insert",
		"-s":                         "use --min-score",
		"-A":                         "use --match",
		"-B":                         "use --mismatch",
		"-O":                         "use --gap-open",
		"-E":                         "use --gap-extend",
		"-d":                         "run wavelign index",
		"--for-only":                 "use --strand forward",
		"--rev-only":                 "use --strand reverse",
		"--sam-hit-only":             "use --unmapped or --min-mapq",
		"-L --MD":                    isDefault,
		"-X -D -P":                   noCounterpart,
		"-H -w -f -g -r -n -m -z -K": tunesSearch,
	}},
	{"STAR", map[string]string{
		"--runThreadN":            "use -t",
		"--genomeDir":             "name the FASTA file before the reads",
		"--readFilesIn":           readsAreFiles,
		"--readFilesCommand":      formatIsFound,
		"--outFileNamePrefix":     "use -o",
		"--outSAMtype":            "use -O and --sort",
		"--outSAMattrRGline":      "use --read-group",
		"--outFilterMultimapNmax": "use --hits",
		"--outReadsUnmapped":      "use --unmapped",
		"--alignEndsType":         "use --end-to-end",
	}},
}

// hintFor says what map offers in place of a flag, for each mapper that has one of that spelling.
func hintFor(spelling string) string {
	var advice []string
	owners := map[string][]string{}
	add := func(mapper, text string) {
		if owners[text] == nil {
			advice = append(advice, text)
		}
		owners[text] = append(owners[text], mapper+"'s")
	}
	if text := adviceForBWA(spelling); text != "" {
		add("bwa", text)
	}
	for _, mapper := range otherMappers {
		for flags, text := range mapper.advice {
			if slices.Contains(strings.Fields(flags), spelling) {
				add(mapper.name, text)
			}
		}
	}
	hint := ""
	for _, text := range advice {
		hint += "; for " + strings.Join(owners[text], " or ") + " " + spelling + ", " + text
	}
	return hint
}

// adviceForBWA returns "" if bwa mem lacks the flag, or if map takes it as bwa does.
func adviceForBWA(spelling string) string {
	letter := spelling[1:]
	flag := flagNamed(memCommand(), letter)
	if flag == nil {
		return ""
	}
	switch name := flag.Names()[0]; {
	case letter == "x" || strings.Contains(lettersOfMap, letter):
		return ""
	case flagNamed(mapCommand(), name) != nil:
		return "use --" + name
	}
	return "only wavelign mem takes it"
}

func flagNamed(command *cli.Command, name string) cli.Flag {
	for _, flag := range command.Flags {
		if slices.Contains(flag.Names(), name) {
			return flag
		}
	}
	return nil
}

// checkInterleavedFlag catches bowtie2's -p 8, whose number would pass for a file.
func checkInterleavedFlag(c *cli.Context) error {
	for _, operand := range c.Args().Slice() {
		_, err := strconv.Atoi(operand)
		if err == nil && c.Bool("interleaved") && !exists(operand) && !exists(operand+indexSuffix) {
			return usageErrorf("-p takes no value, and there is no file %s%s", operand, hintFor("-p"))
		}
	}
	return nil
}
