package main

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"time"
)

//go:embed sdsl/driver.cpp
var driverSource []byte

func sdsl(dir, kind, title string) contender {
	run := func(input []byte, args ...string) ([]byte, error) {
		driver, err := filepath.Abs(filepath.Join(dir, "sdsl@"+version(driverSource)))
		if err == nil {
			err = cached(driver, compileDriver)
		}
		if err != nil {
			return nil, err
		}
		command := exec.Command(driver, append([]string{kind}, args...)...)
		command.Stdin, command.Stderr = bytes.NewReader(input), os.Stderr
		return command.Output()
	}
	return contender{
		id: "sdsl-" + kind, title: title, file: "sdsl-" + kind + "@" + version(driverSource),
		build: func(t *text, path string) error {
			_, err := run(nil, "build", t.path, path)
			return err
		},
		measure: func(t *text, path string, budget time.Duration) (m measurement, err error) {
			w := &t.work
			input := fmt.Appendln(nil, budget.Nanoseconds(), patternLen, extractLen, queries)
			for i := range queries {
				input = fmt.Appendln(input, w.Counts[i].Start, w.Counts[i].Answer, w.Locates[i].Start, w.Locates[i].Answer, w.Extracts[i])
			}
			output, err := run(input, "measure", t.path, path)
			if err == nil {
				err = json.Unmarshal(output, &m)
			}
			return m, err
		},
	}
}

func compileDriver(path string) error {
	native := "-mcpu=native"
	if runtime.GOARCH == "amd64" {
		native = "-march=native"
	}
	compile := exec.Command("g++", "-std=c++17", "-O3", "-DNDEBUG", native, "-o", path, "-x", "c++", "-",
		"-lsdsl", "-ldivsufsort", "-ldivsufsort64")
	compile.Stdin, compile.Stderr = bytes.NewReader(driverSource), os.Stderr
	if err := compile.Run(); err != nil {
		return fmt.Errorf("compiling the SDSL driver: %w; install g++, libsdsl-dev and libdivsufsort-dev", err)
	}
	return nil
}
