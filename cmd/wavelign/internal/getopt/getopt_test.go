package getopt

import (
	"fmt"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

func TestSplit(t *testing.T) {
	flags := []cli.Flag{
		&cli.IntFlag{Name: "threads", Aliases: []string{"t"}}, &cli.StringFlag{Name: "output", Aliases: []string{"o"}},
		&cli.BoolFlag{Name: "S"}, &cli.BoolFlag{Name: "5"}, &cli.IntFlag{Name: "h"},
	}
	for line, want := range map[string]string{
		"-t8 a":                    "threads=8 [a]",
		"a -t 8 - b":               "threads=8 [a - b]",
		"-S5t4 -h 3":               "S=true 5=true threads=4 h=3 []",
		"--output=a=b --threads 2": "output=a=b threads=2 []",
		"-o -S -- -t8":             "output=-S [-t8]",
		"-oé":                      "output=é []",
		"-Sé":                      "unknown flag -é",
		"-\xff":                    "unknown flag -\ufffd",
		"--t 2":                    "unknown flag --t",
		"a -t":                     "-t needs a value",
		"-output a":                "-output needs two dashes: --output",
	} {
		settings, operands, err := Split(flags, strings.Fields(line))
		got := ""
		for _, s := range settings {
			got += s.Flag.Names()[0] + "=" + s.Value + " "
		}
		if got += fmt.Sprint(operands); err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", line, got, want)
		}
	}
}
