package scenarios

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"unicode/utf8"

	"dessim.example/dessim.git/scenarios/internal/starter"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// Starter returns a commented scenario that runs on a network file, with its
// guesses marked. Paths are relative to dir, where the scenario will be
// saved, or absolute if dir is empty.
func (s *Source) Starter(dir string) (string, error) {
	if s.Scenario != nil {
		return "", &Error{File: s.name, Problem: "this is a scenario already", Remedy: "name a network file; dessim examples NAME prints a bundled scenario"}
	}
	if s.noNetwork != nil {
		return "", s.noNetwork
	}
	files := starter.Files{Parallel: s.options.Parallel, Notes: s.Notes()}
	for path, name := range map[*string]string{&files.File: s.name, &files.NodeFile: s.options.NodeFile} {
		if name == "" {
			continue
		}
		if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
			return "", &Error{File: name, Problem: "a scenario could not read this again", Remedy: "save it to a file first"}
		}
		*path = pathFrom(dir, name)
		if !utf8.ValidString(*path) {
			return "", &Error{File: *path, Problem: "a scenario cannot hold this path, which is not UTF-8 text", Remedy: "rename what is not, or save the scenario beside the file with -o"}
		}
	}
	alone, p := topology.Alone(s.Network, s.Report)
	settings := starter.Settle(alone, p)
	if slices.ContainsFunc(settings, func(s starter.Setting) bool { return s.Reshapes }) {
		settled, err := loadFrom(context.Background(), "the new scenario", starter.Probe(files, settings), dir, nil, nil)
		if err != nil {
			return "", err
		}
		_, p = topology.Alone(settled.first.Network, nil)
	}
	source, err := starter.For(p, files, settings)
	if err != nil {
		return "", err
	}
	// The laws in a file are checked only by a scenario.
	scenario, err := loadFrom(context.Background(), "the new scenario", []byte(source), dir, nil, nil)
	if err != nil {
		return "", err
	}
	return starter.WithDecisions(source, scenario.warnings()), nil
}

// pathFrom returns the way from dir to a file, or else its absolute path.
func pathFrom(dir, file string) string {
	if absolute, err := filepath.Abs(file); err == nil {
		file = absolute
	}
	if base, err := filepath.Abs(dir); err == nil && dir != "" {
		if relative, err := filepath.Rel(base, file); err == nil {
			file = relative
		}
	}
	return filepath.ToSlash(file)
}
