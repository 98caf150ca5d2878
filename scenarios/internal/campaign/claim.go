package campaign

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/files"
	"dessim.example/dessim.git/internal/outdir"
	"dessim.example/dessim.git/scenarios/result"
)

// Reconcile returns what dir's manifest would be with the wanted study in it,
// or why the directory cannot take it. It changes nothing.
func Reconcile(dir string, want Manifest) (Manifest, error) {
	want.Format, want.Earlier = directoryFormat, nil
	// A manifest is written before all else, so look for it last.
	foreign := slices.IndexFunc(outdir.Reserved, func(name string) bool { return files.Exists(filepath.Join(dir, name)) })
	have, err := ReadManifest(dir)
	if errors.Is(err, fs.ErrNotExist) && foreign >= 0 { // "rm *" leaves the spare alone
		have, err = readSpare(dir, err)
	}
	// Where no manifest can be trusted, the journals say whose the directory is.
	lost := errors.Is(err, fs.ErrNotExist) || errors.Is(err, errDamaged)
	doubtful := have.Study != "" && have.Checksum == "" && have.Study != want.Study && !holdsWork(dir, have.origin())
	switch {
	case (lost || doubtful) && holdsWork(dir, want.Study):
		return want, nil
	case errors.Is(err, fs.ErrNotExist) && foreign >= 0:
		return want, refuse(dir, "it has a "+outdir.Reserved[foreign]+" that is no part of this study", "choose another directory")
	case errors.Is(err, fs.ErrNotExist):
		return want, nil
	case err != nil:
		return want, err
	}
	return have.become(dir, want)
}

// become returns the manifest of a study that carries m on as wanted.
func (m Manifest) become(dir string, want Manifest) (Manifest, error) {
	switch {
	case m.Program != want.Program:
		return want, m.Admits(dir, want.Program)
	case m.Build != "" && m.Build != want.Build:
		return want, anotherBuild(dir)
	case m.Study != want.Study && !m.within(want):
		return want, m.anotherStudy(dir, want)
	case want.Effort.lowered(m.Effort) != "":
		return want, refuse(dir, "it holds this study with "+want.Effort.lowered(m.Effort), "ask for at least as much, or choose another directory"+m.RestoreHint(dir))
	case want.Shards > 0 && m.Shards != want.Shards && m.splitBegun(dir):
		return want, refuse(dir, fmt.Sprintf("its study is split into %d shards, not %d", m.Shards, want.Shards), "use the same number, or finish it with dessim run and no --shard")
	}
	want.Earlier = m.Earlier
	if m.Study != want.Study {
		want.Earlier = append(want.Earlier, Stage{m.Study, m.Scenario})
	}
	want.Shards, want.Effort.Raw = cmp.Or(want.Shards, m.Shards), m.Effort.Raw || want.Effort.Raw
	return want, nil
}

// splitBegun reports whether a shard has run or been submitted. Until then their
// number may change, as it must after a cluster has refused it.
func (m Manifest) splitBegun(dir string) bool {
	entries, _ := os.ReadDir(filepath.Join(dir, outdir.Work))
	isShard := func(e fs.DirEntry) bool { return strings.HasSuffix(e.Name(), fmt.Sprintf("-of-%d.log", m.Shards)) }
	return m.Shards > 0 && (slices.ContainsFunc(entries, isShard) || files.Exists(filepath.Join(dir, outdir.Slurm, arraysFile)))
}

func (m Manifest) anotherStudy(dir string, want Manifest) error {
	remedy := "choose another directory, or see " + filepath.Join(dir, outdir.Scenario) + " for what it holds" + m.RestoreHint(dir)
	for _, in := range want.Inputs {
		if slices.ContainsFunc(m.Inputs, func(old result.Input) bool { return old.File == in.File && old != in }) {
			return refuse(dir, "it holds another study, made when "+in.File+" was different", remedy)
		}
	}
	switch {
	case want.within(m):
		return refuse(dir, fmt.Sprintf("it holds this study with %d points, and points can only be added", m.Points), remedy)
	case m.Seed != want.Seed:
		return refuse(dir, fmt.Sprintf("it holds another study, with seed %d", m.Seed), remedy)
	}
	return refuse(dir, "it holds another study", remedy)
}

func (m Manifest) scenarioIntact(dir string) bool {
	stored, _ := os.ReadFile(filepath.Join(dir, outdir.Scenario))
	return string(stored) == m.Scenario
}

// RestoreHint is an ending for a remedy, if dir's scenario is not the manifest's.
func (m Manifest) RestoreHint(dir string) string {
	if m.scenarioIntact(dir) {
		return ""
	}
	return fmt.Sprintf("; %s was changed or damaged, and %s restores it", outdir.Scenario, shellWords("dessim", "merge", dir))
}

// Restore writes whichever of the files that describe the study are not as the
// manifest has them.
func (m Manifest) Restore(dir string) error {
	for _, file := range [][2]string{{outdir.Manifest, m.encode()}, {outdir.Spare, m.encode()}, {outdir.Scenario, m.Scenario}} {
		path := filepath.Join(dir, file[0])
		stored, _ := os.ReadFile(path)
		if string(stored) == file[1] {
			continue
		}
		if err := files.Replace(path, files.Text(file[1])); err != nil {
			return err
		}
	}
	return nil
}

// claim makes dir the directory of the wanted study, whose paths start from
// folder, and returns its manifest.
func claim(dir, folder string, want Manifest) (Manifest, error) {
	want.Folders = []string{filepath.ToSlash(files.Real(folder))}
	if relative, err := filepath.Rel(files.Real(dir), files.Real(folder)); err == nil {
		want.Folders = slices.Insert(want.Folders, 0, filepath.ToSlash(relative))
	}
	m, err := Reconcile(dir, want)
	if err != nil {
		return m, err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return m, err
	}
	if path := filepath.Join(dir, outdir.Manifest); !files.Exists(path) {
		if err := files.Create(path, files.Text(m.encode())); err != nil {
			return m, err
		}
		m, err = Reconcile(dir, want) // another process may have been first
		if err != nil {
			return m, err
		}
	}
	if have, err := ReadManifest(dir); err == nil {
		if err := keepResults(dir, have, m); err != nil {
			return m, err
		}
	}
	return m, cmp.Or(m.Restore(dir), os.MkdirAll(filepath.Join(dir, outdir.Work), 0o777))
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
	prefix = filepath.Base(prefix + "-")
	for slices.ContainsFunc(outdir.Results, func(name string) bool { return files.Exists(filepath.Join(dir, prefix+name)) }) {
		prefix += "again-"
	}
	for _, name := range outdir.Results {
		err := os.Rename(filepath.Join(dir, name), filepath.Join(dir, prefix+name))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
