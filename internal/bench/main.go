//go:build linux

// Command bench times dessim beside its peers on the same work, and prints the
// ratios in docs/performance.md and the table in docs/models/packets.md. From
// the root of the repository:
//
//	go run ./internal/bench [-tdzdd PROGRAM] [hold flap mobility aodv fidelity exact static workers memory]
//
// The first five need g++ and Debian's libns3-dev. For exact, PROGRAM is a
// TdZdd reliability solver that takes a file of "u v availability" lines and
// a file of terminals. Static builds release 0.1.0 from the history.
package main

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
)

// A comparison prints its own lines, and returns an error if it could not be made.
type comparison func(*bench) error

var comparisons = map[string]comparison{
	"hold": hold, "flap": flap, "mobility": mobility, "aodv": aodv, "fidelity": fidelity,
	"exact": exact, "static": static, "workers": workers, "memory": memory,
}

func main() {
	b := &bench{}
	flag.StringVar(&b.tdzdd, "tdzdd", "", "the `PROGRAM` that exact is compared with")
	flag.IntVar(&b.rounds, "rounds", 3, "runs of each side, of which the fastest counts")
	flag.IntVar(&b.seeds, "seeds", 60, "runs of ns-3 for each case of fidelity")
	flag.Parse()
	names := flag.Args()
	if len(names) == 0 {
		names = slices.DeleteFunc(slices.Sorted(maps.Keys(comparisons)), func(name string) bool { return name == "exact" && b.tdzdd == "" })
	}
	if err := b.run(names); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b *bench) run(names []string) (err error) {
	b.scratch, err = os.MkdirTemp("", "dessim-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch)
	if _, err := measure("go", "build", "-o", b.path("dessim"), "./cmd/dessim"); err != nil {
		return err
	}
	for _, name := range names {
		compare := comparisons[name]
		if compare == nil {
			return fmt.Errorf("there is no comparison %q; choose from %v", name, slices.Sorted(maps.Keys(comparisons)))
		}
		if err := compare(b); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}
