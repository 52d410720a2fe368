package main

import (
	"os"
	"path/filepath"

	"github.com/google/pprof/profile"
)

// profile prints one CPU profile of wavelign over all the sets.
func (s runner) profile() error {
	m := allMappers(s.wavelign)[0]
	var profiles []*profile.Profile
	for _, set := range s.sets {
		one, err := profileJob(m, s.job(set, m))
		if err != nil {
			return err
		}
		profiles = append(profiles, one)
	}
	merged, err := profile.Merge(profiles)
	if err != nil {
		return err
	}
	// The profile is committed, so it must not say where it was taken.
	for _, mapping := range merged.Mapping {
		mapping.File = filepath.Base(mapping.File)
	}
	return merged.Write(os.Stdout)
}

func profileJob(m mapper, j job) (*profile.Profile, error) {
	p, path := m.plan(j), j.output+".prof"
	p.align = append(p.align, "--cpu-profile", path)
	if err := ensureIndex(m, j, p); err != nil {
		return nil, err
	}
	if _, err := align(j, p); err != nil {
		return nil, err
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return profile.ParseData(data)
}
