package vcf_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/wavelign/wavelign/formats/vcf"
)

func ExampleReader() {
	const text = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n" + "20\t1000\t.\tA\tG,T\t.\tPASS\tAC=3,1;AN=8\n"
	records, err := vcf.NewReader(strings.NewReader(text), "example.vcf")
	if err != nil {
		log.Fatal(err)
	}
	record, err := records.Next()
	if err != nil {
		log.Fatal(err)
	}
	frequencies, err := records.Frequencies(nil)
	fmt.Printf("%s %d %s %s %v %v\n", record.Contig, record.Start, record.Ref, record.Alt, frequencies, err)
	// Output: 20 999 A [G T] [0.375 0.125] <nil>
}
