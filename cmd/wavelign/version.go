package main

import (
	"cmp"
	"runtime/debug"
	"strings"
)

// version and commit are set by the linker: -ldflags "-X main.version=1.2.3 -X main.commit=abc1234".
var version, commit string

// commitDigits of a commit's hash name it.
const commitDigits = 7

func programVersion() string {
	build, ok := debug.ReadBuildInfo()
	if !ok {
		build = new(debug.BuildInfo)
	}
	return describeBuild(version, commit, build)
}

// describeBuild returns one word, as pipelines expect, that names the commit wherever it is known.
func describeBuild(version, commit string, build *debug.BuildInfo) string {
	if module, tagged := strings.CutPrefix(build.Main.Version, "v"); tagged {
		version = cmp.Or(version, module)
	}
	for _, setting := range build.Settings {
		if setting.Key == "vcs.revision" {
			commit = cmp.Or(commit, setting.Value)
		}
	}
	version, commit = cmp.Or(version, "devel"), commit[:min(len(commit), commitDigits)]
	switch {
	case strings.Contains(version, commit):
		return version
	case strings.Contains(version, "+"):
		return version + "." + commit
	}
	return version + "+" + commit
}
