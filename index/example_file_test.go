package index_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/wavelign/wavelign/index"
)

func ExampleBuildFile() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	path := filepath.Join(dir, "bee-viruses.wvi")
	if err := index.BuildFile("../testdata/bee-viruses.fa", path, index.BuildOptions{Layout: index.Compact}); err != nil {
		log.Fatal(err)
	}
	ix, err := index.Open(path, index.OpenOptions{})
	if err != nil {
		log.Fatal(err)
	}
	defer ix.Close()
	fmt.Println(ix.Contigs()[0].Description)
	// Output: Deformed wing virus, complete genome
}
