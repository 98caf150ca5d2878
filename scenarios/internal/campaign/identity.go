package campaign

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"dessim.example/dessim.git/internal/outdir"
)

// A journal's first record says whose it is, and its last that it is done.
const identityKey = "identity"

type identity struct {
	Study   string `json:"study"`
	Version string `json:"version"`
	Shard   int    `json:"shard"`
	Shards  int    `json:"shards"`
}

func (m Manifest) doneKey() string {
	if len(m.Earlier) > 0 {
		return "done " + m.Effort.key() + " " + m.Study
	}
	return "done " + m.Effort.key()
}

// identity returns that of a shard's journal. Shard 0 is the whole study.
func (m Manifest) identity(shard int) identity {
	if shard == 0 {
		return identity{Study: m.origin(), Version: m.Version}
	}
	return identity{m.origin(), m.Version, shard, m.Shards}
}

func (j *journal) identity() (id identity) {
	if data, ok := j.get(identityKey); !ok || json.Unmarshal(data, &id) != nil {
		return identity{}
	}
	return id
}

func (m Manifest) journalPath(dir string, shard int) string {
	if shard == 0 {
		return filepath.Join(dir, outdir.Work, "whole.log")
	}
	return filepath.Join(dir, outdir.Work, fmt.Sprintf("shard-%d-of-%d.log", shard, m.Shards))
}

// holdsWork reports whether dir has a journal of the study.
func holdsWork(dir, study string) bool {
	entries, _ := os.ReadDir(filepath.Join(dir, outdir.Work))
	for _, entry := range entries {
		if j, err := openJournal(filepath.Join(dir, outdir.Work, entry.Name()), os.O_RDONLY); err == nil {
			found := j.identity().Study == study
			j.file.Close()
			if found {
				return true
			}
		}
	}
	return false
}

func describe(path string, found, want identity) string {
	switch {
	case found.Study == "":
		return path + " is damaged"
	case found.Study != want.Study:
		return path + " belongs to another scenario"
	case found.Version != want.Version:
		return fmt.Sprintf("%s is the work of dessim %s, not %s", path, found.Version, want.Version)
	}
	return path + " is another shard's"
}

// survey opens the journals of the finished shards, and says for each of the
// others what is wrong with it.
func (m Manifest) survey(dir string, shards []int) (sound []*journal, missing []int, reasons []string) {
	for _, shard := range shards {
		var reason string
		path := m.journalPath(dir, shard)
		j, err := openJournal(path, os.O_RDONLY)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			reason = fmt.Sprintf("shard %d has not run", shard)
		case err != nil:
			reason = err.Error()
		case j.identity() != m.identity(shard):
			reason = describe(path, j.identity(), m.identity(shard))
		case j.damaged:
			reason = path + " is damaged"
		default:
			if _, done := j.get(m.doneKey()); done {
				sound = append(sound, j)
				continue
			}
			reason = path + " is unfinished"
		}
		missing, reasons = append(missing, shard), append(reasons, reason)
		if j != nil {
			j.file.Close()
		}
	}
	return sound, missing, reasons
}

// unfinished lists the shards that have work left. It has one journal open at a time.
func (m Manifest) unfinished(dir string) []int {
	return slices.DeleteFunc(m.allShards(), func(shard int) bool {
		sound, _, _ := m.survey(dir, []int{shard})
		for _, j := range sound {
			j.file.Close()
		}
		return sound != nil
	})
}

func (m Manifest) allShards() []int {
	shards := make([]int, m.Shards)
	for i := range shards {
		shards[i] = i + 1
	}
	return shards
}
