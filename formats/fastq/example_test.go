package fastq_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"strings"

	"github.com/wavelign/wavelign/formats/fastq"
)

func ExampleReader_ReadBlock() {
	reader := fastq.NewReader(strings.NewReader("@read1 lane 3\nACGT\n+\nIIII\n@read2\nggu\n+\n#5I\n"), "reads.fq")
	var block fastq.Block
	for {
		err := reader.ReadBlock(&block)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			log.Fatal(err)
		}
		for _, record := range block.Records {
			fmt.Printf("%s %s %s\n", record.Name, record.Seq, record.Qual)
		}
	}
	// Output:
	// read1 ACGT IIII
	// read2 GGT #5I
}
