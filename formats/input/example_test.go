package input_test

import (
	"bufio"
	"fmt"
	"log"

	"github.com/wavelign/wavelign/formats/input"
)

func ExampleOpen() {
	file, err := input.Open("../../testdata/SRR059298_1.fq.gz")
	if err != nil {
		log.Fatal(err)
	}
	defer file.Close()
	name, err := bufio.NewReader(file).ReadString(' ')
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(name)
	// Output: @SRR059298.10001.1
}
