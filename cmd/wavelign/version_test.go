package main

import (
	"runtime/debug"
	"testing"
)

func TestTheVersionNamesTheCommit(t *testing.T) {
	const hash = "0123456789abcdef"
	for _, c := range []struct{ version, commit, module, revision, want string }{
		{"", "", "(devel)", "", "devel"},
		{"", "", "(devel)", hash, "devel+0123456"},
		{"", "", "v0.0.0-20260101000000-0123456789ab", "", "0.0.0-20260101000000-0123456789ab"},
		{"", "", "v1.2.3+dirty", hash, "1.2.3+dirty.0123456"},
		{"1.2.3", hash, "(devel)", "", "1.2.3+0123456"},
		{"0.0.0+0123456", hash, "(devel)", "", "0.0.0+0123456"},
	} {
		build := &debug.BuildInfo{Main: debug.Module{Version: c.module}, Settings: []debug.BuildSetting{{Key: "vcs.revision", Value: c.revision}}}
		if got := describeBuild(c.version, c.commit, build); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
