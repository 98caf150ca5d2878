package campaign

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/base64"
	"fmt"
	"hash/crc32"
	"io"
	"maps"
	"os"
	"slices"
	"strconv"
	"sync"
	"time"

	"dessim.example/dessim.git/internal/files"
)

// A journal is one process's work, as a file of records that is only ever
// appended to. Each record is a line: a CRC-32 of the rest, a quoted key, and
// the value in base 64. A later record replaces an earlier one of its key.
//
// A kill or a full disk can leave only an unfinished last line, which is not
// part of the journal. A finished line with a wrong checksum is damage.
type journal struct {
	path    string
	damaged bool

	mu     sync.Mutex
	file   *os.File
	index  map[string]span
	size   int64
	synced time.Time
	err    error
}

type span struct{ offset, length int64 }

// syncEvery bounds what a power cut can lose. A kill loses no finished line.
const syncEvery = 5 * time.Second

func encodeRecord(key string, value []byte) []byte {
	body := strconv.Quote(key) + " " + base64.StdEncoding.EncodeToString(value)
	return fmt.Appendf(nil, "%08x %s\n", crc32.ChecksumIEEE([]byte(body)), body)
}

func splitRecord(line []byte) (key string, encoded []byte, ok bool) {
	sum, body, _ := bytes.Cut(bytes.TrimSuffix(line, []byte("\n")), []byte(" "))
	last := bytes.LastIndexByte(body, ' ')
	if last < 0 || string(sum) != fmt.Sprintf("%08x", crc32.ChecksumIEEE(body)) {
		return "", nil, false
	}
	key, err := strconv.Unquote(string(body[:last]))
	return key, body[last+1:], err == nil
}

// openJournal indexes a journal. Its values stay on disk.
func openJournal(path string, flag int) (*journal, error) {
	file, err := os.OpenFile(path, flag, 0)
	if err != nil {
		return nil, err
	}
	j := &journal{path: path, file: file, index: map[string]span{}, synced: time.Now()}
	for r := bufio.NewReader(file); ; {
		line, err := r.ReadBytes('\n')
		if err == io.EOF {
			return j, nil
		} else if err != nil {
			return nil, cmp.Or(err, file.Close())
		}
		if key, _, ok := splitRecord(line); ok {
			j.index[key] = span{j.size, int64(len(line))}
		} else {
			j.damaged = true
		}
		j.size += int64(len(line))
	}
}

// rewriteJournal starts a journal with a first record and then the sound
// records of old, which may be nil, and opens it for appending.
func rewriteJournal(path string, old *journal, key string, value []byte) (*journal, error) {
	err := files.Replace(path, func(w io.Writer) error {
		// The others mean nothing without this record, and one changed byte can
		// spoil two lines, by joining them.
		_, err := w.Write(bytes.Repeat(encodeRecord(key, value), 3))
		if err != nil || old == nil {
			return err
		}
		delete(old.index, key)
		for _, s := range slices.SortedFunc(maps.Values(old.index), func(a, b span) int { return cmp.Compare(a.offset, b.offset) }) {
			if _, err := io.Copy(w, io.NewSectionReader(old.file, s.offset, s.length)); err != nil {
				return err
			}
		}
		return old.file.Close() // Windows replaces no open file
	})
	if err != nil {
		return nil, err
	}
	return openJournal(path, os.O_RDWR|os.O_APPEND)
}

func (j *journal) get(key string) ([]byte, bool) {
	j.mu.Lock()
	s, ok := j.index[key]
	j.mu.Unlock()
	if !ok {
		return nil, false
	}
	line := make([]byte, s.length)
	if _, err := j.file.ReadAt(line, s.offset); err != nil {
		return nil, false
	}
	found, encoded, ok := splitRecord(line)
	value, err := base64.StdEncoding.AppendDecode(nil, encoded)
	return value, ok && found == key && err == nil
}

func (j *journal) put(key string, value []byte) error {
	line := encodeRecord(key, value)
	j.mu.Lock()
	defer j.mu.Unlock()
	// Nothing may follow a line that was only partly written.
	if j.err != nil {
		return j.err
	}
	_, j.err = j.file.Write(line)
	if j.err != nil {
		return j.err
	}
	j.index[key] = span{j.size, int64(len(line))}
	j.size += int64(len(line))
	if time.Since(j.synced) > syncEvery {
		j.synced, j.err = time.Now(), j.file.Sync()
	}
	return j.err
}
