package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/outfile"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"wavelign": main, "bwa": main, "wavelign-exhausted": exhaustMemory})
}

// exhaustMemory starts as wavelign does, opens the output that it is given, and grows the heap until that is refused.
func exhaustMemory() {
	explainCrashes()
	if _, err := outfile.Create(os.Args[1], outfile.Other); err != nil {
		os.Exit(report(err))
	}
	var held [][]byte
	for range 1 << 10 {
		held = append(held, make([]byte, 64<<20))
	}
	runtime.KeepAlive(held)
}

// hasCondition knows [mounts], which holds where a script can mount what no other process sees, and [race].
func hasCondition(name string) (bool, error) {
	switch name {
	case "mounts":
		return exec.Command("unshare", "-m", "mount", "-t", "tmpfs", "none", os.TempDir()).Run() == nil, nil
	case "race":
		info, _ := debug.ReadBuildInfo()
		return slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}), nil
	}
	return false, fmt.Errorf("unknown condition %q", name)
}

// scriptCommands are what scripts can use beside testscript's own.
var scriptCommands = map[string]func(ts *testscript.TestScript, negated bool, args []string){
	"status": statusCommand,
	"needs":  needsCommand,
	"draw":   drawCommand,
}

// TestScripts runs testdata/script. $TESTDATA is the project's folder of real inputs.
func TestScripts(t *testing.T) {
	testdata, err := filepath.Abs("../../testdata")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Cmds:                scriptCommands,
		Condition:           hasCondition,
		Setup: func(env *testscript.Env) error {
			env.Setenv("TESTDATA", testdata)
			env.Values["T"] = env.T()
			return nil
		},
	})
}

// statusCommand is `status N PROGRAM ARG...`: exec that expects the exit status N.
func statusCommand(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N PROGRAM ARG...")
	}
	got := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// needsCommand is `needs PROGRAM...`: it skips the rest of the script without them, but fails in CI.
func needsCommand(ts *testscript.TestScript, _ bool, programs []string) {
	for _, program := range programs {
		if _, err := exec.LookPath(program); err == nil {
			continue
		}
		if os.Getenv("CI") == "true" {
			ts.Fatalf("%s is not installed", program)
		}
		ts.Value("T").(testscript.T).Skip(program + " is not installed")
	}
}
