package campaign

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"

	"dessim.example/dessim.git/internal/outdir"
)

// Build returns a hash of the running program's file. A function has no
// identity of its own, so this stands for the code that a program adds.
var Build = sync.OnceValues(func() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)), err
})

// Admits returns an error unless the study in dir has the additions of the
// named program. The name is empty for none.
func (m Manifest) Admits(dir, program string) error {
	switch {
	case m.Program == program:
		return nil
	case m.Program == "":
		return refuse(dir, "it holds a study without a program's additions", "choose another directory")
	case program == "":
		return refuse(dir, fmt.Sprintf("it holds a study with the additions of the Go program %q", m.Program), "run, resume and merge it with that program, or choose another directory")
	}
	return refuse(dir, fmt.Sprintf("it holds a study with the additions of %q, not %q", m.Program, program), "choose another directory")
}

func anotherBuild(dir string) error {
	return refuse(dir, "its work was done by another build of this program",
		`choose another directory or, if no change to the program can affect the results, delete the line "build" from `+filepath.Join(dir, outdir.Manifest))
}
