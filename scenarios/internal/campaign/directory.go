package campaign

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/files"
	"dessim.example/dessim.git/internal/outdir"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/result"
)

// MaxShards bounds the shards of a study.
const MaxShards = 10_000

// A Directory is an open output directory.
type Directory struct {
	Path string
	Manifest
	// Notes are remarks on what was found in it.
	Notes []string

	// own is the journal that this process writes, and nil for a merge.
	own *journal
	// journals lists all that are read, own first.
	journals []*journal
	shard    int
	slots    []slot
}

// Open readies dir for work on the wanted study, whose paths start from
// folder: on one shard of it or, if shard is 0, on all of it.
func Open(dir, folder string, want Manifest, shard int) (*Directory, error) {
	m, err := claim(dir, folder, want)
	if err != nil {
		return nil, err
	}
	d := &Directory{Path: dir, Manifest: m, shard: shard, slots: m.slots()}
	if err := d.openOwn(shard); err != nil {
		return nil, err
	}
	// One process may finish what shards began, and they may add to its points.
	others := m.allShards()
	if shard > 0 {
		others = []int{0}
	}
	for _, other := range others {
		if j, err := openJournal(m.journalPath(dir, other), os.O_RDONLY); err == nil && j.identity() == m.identity(other) {
			d.journals = append(d.journals, j)
		} else if err == nil {
			j.file.Close()
		}
	}
	return d, nil
}

func (d *Directory) openOwn(shard int) error {
	path, id := d.journalPath(d.Path, shard), d.identity(shard)
	old, err := openJournal(path, os.O_RDONLY)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if old != nil && old.identity() != id {
		// Work of another version or study is never mixed in, and never lost.
		found := old.identity()
		aside := path + "." + filepath.Base(cmp.Or(found.Version, "damaged"))
		for files.Exists(aside) {
			aside += "+"
		}
		if err := cmp.Or(old.file.Close(), os.Rename(path, aside)); err != nil {
			return err
		}
		d.Notes, old = append(d.Notes, fmt.Sprintf("%s; it is kept as %s, and the work is done again", describe(path, found, id), aside)), nil
	}
	if old != nil {
		delete(old.index, d.doneKey())
	}
	value, _ := json.Marshal(id) // strings and numbers always marshal
	d.own, err = rewriteJournal(path, old, identityKey, value)
	d.journals = []*journal{d.own}
	return err
}

// OpenFinished opens a directory whose work is all done, for merging. If some
// is not, the error says what to rerun.
func OpenFinished(dir string, m Manifest) (*Directory, error) {
	d := &Directory{Path: dir, Manifest: m, slots: m.slots()}
	whole, _, reasons := m.survey(dir, []int{0})
	if m.Shards == 0 && whole == nil {
		return nil, fmt.Errorf("the study in %s is incomplete: %s\nFinish it with:\n  %s", dir, strings.Replace(reasons[0], "shard 0", "it", 1), m.Rerun(dir, 0))
	}
	shards, missing, reasons := m.survey(dir, m.allShards())
	d.journals = append(whole, shards...)
	if whole != nil || missing == nil {
		return d, nil
	}
	const listed = 10
	message := fmt.Sprintf("%d of the %d shards in %s cannot be merged (%s):", len(missing), m.Shards, dir, ranges(missing))
	for i := range min(len(missing), listed) {
		message += fmt.Sprintf("\n  %s; rerun: %s", reasons[i], m.Rerun(dir, missing[i]))
	}
	return nil, cmp.Or(d.Close(), errors.New(message+"\nOn Slurm, the same dessim submit command reruns just these."))
}

// Rerun returns the command that runs a shard, or with 0 the whole study.
func (m Manifest) Rerun(dir string, shard int) string {
	if m.Program != "" {
		return fmt.Sprintf("the program %q, with Options.Shard = %d", m.Program, shard)
	}
	command := shellWords("dessim", "run", filepath.Join(dir, outdir.Scenario), "--out", dir)
	if shard > 0 {
		command += fmt.Sprintf(" --shard %d/%d", shard, m.Shards)
	}
	return command
}

// find returns the first value of a key that suits. A shard copies it to its own
// journal, which is all that a merge reads of it.
func (d *Directory) find(key string, suits func([]byte) bool) ([]byte, bool) {
	for _, j := range d.journals {
		value, ok := j.get(key)
		if !ok || !suits(value) {
			continue
		}
		if d.shard > 0 && j != d.own {
			_ = d.own.put(key, value) // the journal keeps the error for Finish
		}
		return value, true
	}
	return nil, false
}

func (d *Directory) put(key string, value []byte) error {
	if d.own == nil {
		return nil
	}
	return d.own.put(key, value)
}

// A storedPoint is a finished point. Among is the number of points that shared
// the allowance of false alarms, or 0 before any were added to the study.
type storedPoint struct {
	Point
	Among int `json:"among,omitempty"`
	// Accept lists the warnings that it would have left out.
	Accept []string `json:"accept,omitempty"`
}

func (d *Directory) among() int {
	if d.slots == nil {
		return 0
	}
	return d.Points
}

func (d *Directory) pointKey(i int) string { return "point " + d.slot(i).name + " " + d.Effort.key() }

// Point returns point i, if it has been finished at the present effort. A verdict
// on a simulation depends on the number of points, so after more are added such
// a point must be judged again, from its stored work. So must one whose warnings
// would now differ.
func (d *Directory) Point(i int) (p Point, ok bool) {
	judged := func(r result.Row) bool { return r.Verdict != "" && r.Simulated != nil }
	_, ok = d.find(d.pointKey(i), func(data []byte) bool {
		var stored storedPoint
		if json.Unmarshal(data, &stored) != nil {
			return false
		}
		p = stored.Point
		sameVerdicts := stored.Among == d.among() || !slices.ContainsFunc(p.Rows, judged)
		sameWarnings := slices.Equal(stored.Accept, d.Accept) || len(stored.Accept)+len(p.Warnings) == 0
		return sameVerdicts && sameWarnings
	})
	return p, ok
}

// Keep stores a finished point.
func (d *Directory) Keep(i int, p Point) error {
	data, err := json.Marshal(storedPoint{p, d.among(), d.Accept})
	if err != nil {
		return err
	}
	return d.put(d.pointKey(i), data)
}

// Store returns the store for the unfinished work of point i.
func (d *Directory) Store(i int) study.Store { return pointStore{d, "work " + d.slot(i).name + " "} }

type pointStore struct {
	d      *Directory
	prefix string
}

func (s pointStore) Get(key string) ([]byte, bool) {
	return s.d.find(s.prefix+key, func([]byte) bool { return true })
}

func (s pointStore) Put(key string, data []byte) error { return s.d.put(s.prefix+key, data) }

// Finish records that this process has done all its work.
func (d *Directory) Finish() error {
	if d.own == nil {
		return nil
	}
	return cmp.Or(d.own.put(d.doneKey(), nil), d.own.file.Sync())
}

// Write replaces one of the directory's files, atomically.
func (d *Directory) Write(name string, write func(io.Writer) error) error {
	return files.Replace(filepath.Join(d.Path, name), write)
}

// Close closes the journals.
func (d *Directory) Close() (err error) {
	for _, j := range d.journals {
		err = cmp.Or(err, j.file.Close())
	}
	return err
}
