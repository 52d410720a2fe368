package main

import (
	"github.com/wavelign/wavelign/cmd/wavelign/internal/faidx"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/shell"
)

// checkReferenceOfCRAM warns if samtools could not decode the output with the FASTA file that its header names.
func (m *mapping) checkReferenceOfCRAM(fasta string) {
	if fasta == "" {
		return
	}
	obstacle, err := faidx.Obstacle(fasta, m.sink.Threads)
	if err != nil {
		obstacle = err.Error()
	}
	if obstacle == "" {
		return
	}
	command := "wavelign extract " + shell.Quote(m.reference) + " | bgzip > copy.fa.gz"
	if !exists(fasta + indexSuffix) {
		command = "wavelign index " + shell.Quote(m.reference) + " && " + command
	}
	stderr.Warnf("samtools cannot read the CRAM with %s: %s; run %s, and give samtools -T copy.fa.gz", fasta, obstacle, command)
}
