package campaign

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/result"
)

// The entries of an output directory.
const (
	manifestFile = "manifest.json"
	// ScenarioFile is the scenario with its overrides applied.
	ScenarioFile = "resolved.toml"
	workFolder   = "work"
	slurmFolder  = "slurm"
)

// The files that appear when the study is complete.
const (
	ResultsJSON = "results.json"
	ResultsCSV  = "results.csv"
	RawCSV      = "raw.csv"
)

// directoryFormat is the version of the output directory's layout.
const directoryFormat = 1

// A Manifest says which study an output directory holds.
type Manifest struct {
	Format  int    `json:"format"`
	Version string `json:"version"`
	// Study is a hash of all that decides the results, but for Effort.
	Study string `json:"study"`
	// Program names a Go program's additions, if there are any, and Build is
	// the [Build] that did the work.
	Program string         `json:"program,omitempty"`
	Build   string         `json:"build,omitempty"`
	Title   string         `json:"title"`
	Seed    int64          `json:"seed"`
	Points  int            `json:"points"`
	Inputs  []result.Input `json:"inputs"`
	// Folders are where the scenario's paths start from: relative to the
	// output directory, and then absolute. The inputs are not copied, since
	// network files may hold their owners' addresses.
	Folders []string `json:"folders"`
	Effort  Effort   `json:"effort"`
	// Shards is 0 until the study is split.
	Shards   int    `json:"shards"`
	Scenario string `json:"scenario"`
}

// Effort is how much work a study asks for. Raising it extends the study.
type Effort struct {
	Replications int64   `json:"replications"`
	Precision    float64 `json:"precision"`
	MaxEvents    int64   `json:"max_events"`
	Memory       int64   `json:"memory"`
	Raw          bool    `json:"raw"`
}

// lowered names a key that asks for less than before, or returns "".
func (e Effort) lowered(before Effort) string {
	switch {
	case e.Replications < before.Replications:
		return fmt.Sprintf("run.replications = %d", before.Replications)
	case e.Precision > before.Precision:
		return fmt.Sprintf("run.precision = %g", before.Precision)
	case e.MaxEvents < before.MaxEvents:
		return "a higher run.max_events"
	case e.Memory < before.Memory:
		return fmt.Sprintf("run.memory = %d", before.Memory)
	}
	return ""
}

func (e Effort) key() string {
	return fmt.Sprintf("%d %g %d %d %t", e.Replications, e.Precision, e.MaxEvents, e.Memory, e.Raw)
}

// ReadManifest returns a directory's manifest. The error is [fs.ErrNotExist]
// if it has none.
func ReadManifest(dir string) (Manifest, error) {
	var m Manifest
	path := filepath.Join(dir, manifestFile)
	data, err := os.ReadFile(path)
	if err != nil {
		return m, err
	}
	if err := json.Unmarshal(data, &m); err != nil || m.Study == "" || m.Points < 1 || m.Shards < 0 || m.Shards > MaxShards {
		return m, fmt.Errorf("%s is damaged, or is not dessim's; if this is a study's directory, delete that file and %s and run the study again, which keeps the work done", path, ScenarioFile)
	}
	if m.Format > directoryFormat {
		return m, refuse(dir, fmt.Sprintf("it was written by dessim %s, in a newer format", m.Version), "use that version or a later one")
	}
	return m, nil
}

func refuse(dir, problem, remedy string) error {
	return &config.Error{File: dir, Problem: problem, Remedy: remedy}
}

func (m Manifest) write(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(m)
}

// Folder returns the folder that the stored scenario's paths start from.
func (m Manifest) Folder(dir string) string {
	first := dir
	for i, folder := range m.Folders {
		folder = filepath.FromSlash(folder)
		if !filepath.IsAbs(folder) {
			folder = filepath.Join(realPath(dir), folder)
		}
		if i == 0 {
			first = folder
		}
		if !slices.ContainsFunc(m.Inputs, func(in result.Input) bool {
			return filepath.IsLocal(in.File) && !exists(filepath.Join(folder, in.File))
		}) && exists(folder) {
			return folder
		}
	}
	return first
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// realPath is absolute and free of links, as far as the path exists.
func realPath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

// Reconcile returns what dir's manifest would be with the wanted study in it,
// or why the directory cannot take it. It changes nothing.
func Reconcile(dir string, want Manifest) (Manifest, error) {
	want.Format = directoryFormat
	// A manifest is written before all else, so look for it last.
	foreign := slices.IndexFunc(reserved, func(name string) bool { return exists(filepath.Join(dir, name)) })
	have, err := ReadManifest(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist) && foreign >= 0 && !holdsWork(dir, want.Study):
		return want, refuse(dir, "it has a "+reserved[foreign]+" that is no part of this study", "choose another directory")
	case errors.Is(err, fs.ErrNotExist):
		return want, nil
	case err != nil:
		return want, err
	case have.Program != want.Program:
		return want, have.Admits(dir, want.Program)
	case have.Build != "" && have.Build != want.Build:
		return want, anotherBuild(dir)
	case have.Study != want.Study:
		return want, refuse(dir, "it holds another study"+difference(have, want), "choose another directory, or see "+filepath.Join(dir, ScenarioFile)+" for what it holds")
	case want.Effort.lowered(have.Effort) != "":
		return want, refuse(dir, "it holds this study with "+want.Effort.lowered(have.Effort), "ask for at least as much, or choose another directory")
	case have.Shards > 0 && want.Shards > 0 && have.Shards != want.Shards:
		return want, refuse(dir, fmt.Sprintf("its study is split into %d shards, not %d", have.Shards, want.Shards), "use the same number, or finish it with dessim run and no --shard")
	}
	want.Shards, want.Effort.Raw = max(have.Shards, want.Shards), have.Effort.Raw || want.Effort.Raw
	return want, nil
}

var reserved = []string{ScenarioFile, workFolder, slurmFolder, ResultsJSON, ResultsCSV, RawCSV}

func difference(have, want Manifest) string {
	if have.Seed != want.Seed {
		return fmt.Sprintf(", with seed %d", have.Seed)
	}
	for _, in := range want.Inputs {
		if slices.ContainsFunc(have.Inputs, func(old result.Input) bool { return old.File == in.File && old != in }) {
			return ", made when " + in.File + " was different"
		}
	}
	return ""
}

// claim makes dir the directory of the wanted study, whose paths start from
// folder, and returns its manifest.
func claim(dir, folder string, want Manifest) (Manifest, error) {
	if _, err := Reconcile(dir, want); err != nil {
		return want, err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return want, err
	}
	want.Format, want.Folders = directoryFormat, []string{filepath.ToSlash(realPath(folder))}
	if relative, err := filepath.Rel(realPath(dir), realPath(folder)); err == nil {
		want.Folders = slices.Insert(want.Folders, 0, filepath.ToSlash(relative))
	}
	path := filepath.Join(dir, manifestFile)
	if !exists(path) {
		if err := createAtomic(path, want.write); err != nil {
			return want, err
		}
	}
	// Another process may have been first.
	want, err := Reconcile(dir, want)
	if err != nil {
		return want, err
	}
	have, err := ReadManifest(dir)
	if err == nil && (have.Version != want.Version || have.Build != want.Build || have.Effort != want.Effort || have.Shards != want.Shards || have.Scenario != want.Scenario) {
		if err = keepResults(dir, have, want); err == nil {
			err = writeAtomic(path, want.write)
		}
	}
	if stored, _ := os.ReadFile(filepath.Join(dir, ScenarioFile)); err == nil && string(stored) != want.Scenario {
		err = writeAtomic(filepath.Join(dir, ScenarioFile), writeString(want.Scenario))
	}
	if err != nil {
		return want, err
	}
	return want, os.MkdirAll(filepath.Join(dir, workFolder), 0o777)
}

// keepResults renames results that the wanted run may not improve on: those
// of another version, or of a study whose effort is now fixed for the first time.
func keepResults(dir string, have, want Manifest) error {
	prefix := have.Version
	if have.Version == want.Version {
		prefix = "to-precision"
		if have.Effort.Replications > 0 || want.Effort.Replications == 0 {
			return nil
		}
	}
	for _, name := range []string{ResultsJSON, ResultsCSV, RawCSV} {
		err := os.Rename(filepath.Join(dir, name), filepath.Join(dir, filepath.Base(prefix+"-"+name)))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
