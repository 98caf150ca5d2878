// Package movement reads ns-2 and BonnMotion movement files, SUMO's activity
// files and traces of contacts, and writes ns-2 movement. Positions are metres
// and times seconds.
//
// A file has at most text.MaxBytes. Memory is linear in it, and so is time,
// apart from sorting its records once.
package movement

import (
	"fmt"
	"iter"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// A Trace is what a movement file holds.
type Trace struct {
	// Nodes is in order of id.
	Nodes []Node
	// End is the time of the last command, waypoint or arrival.
	End float64
	// Notes say what was left out or assumed.
	Notes []string
}

// A Node is one node's whole movement.
type Node struct {
	ID string
	// Track is as a [mobility.Role] wants it, and Lines has each leg's line.
	Track []mobility.Leg
	Lines []int

	timing timing
}

// The bounds keep every velocity, time of arrival and squared distance finite.
const (
	farthest, latest = 1e9, 1e12
	heightsNote      = "The trace's heights are left out: distances are measured in the plane."
)

// Read parses an ns-2 or BonnMotion file, which may be compressed, telling them
// apart by content. Dimensions is 2 or 3 for a BonnMotion file that does not say,
// or 0 if that is not known. Any error is a [*config.Error].
func Read(name string, raw []byte, dimensions int) (*Trace, error) {
	const remedy = "name an ns-2 or BonnMotion movement file"
	return parse(name, raw, remedy, func(data []byte) (*Trace, *config.Error) {
		source := string(data)
		switch {
		case firstWord(source) == "":
			return nil, &config.Error{Problem: "the trace has no nodes", Remedy: remedy}
		case IsContacts(data):
			return nil, &config.Error{Problem: "the file holds contacts, not positions", Remedy: `use mobility.model = "contacts", with no [radio]`}
		case text.Trace(data) == text.ONEMovement:
			return nil, &config.Error{Problem: "this is a movement file of the ONE, which is not read", Remedy: "have the ONE write MovementNs2Report, or ConnectivityONEReport for its contacts"}
		case isNumber(firstWord(source)):
			return readBonnMotion(source, dimensions)
		case dimensions != 0:
			return nil, &config.Error{Problem: "mobility.dimensions means nothing with an ns-2 file", Remedy: "remove it"}
		}
		return readNS2(source)
	})
}

func isNumber(word string) bool {
	_, err := strconv.ParseFloat(word, 64)
	return err == nil
}

// statements yields each line that is neither blank nor a comment, with its number.
func statements(source string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(source) {
			number++
			line, _, _ = strings.Cut(line, "#")
			line = strings.TrimSpace(line)
			if line != "" && !yield(number, line) {
				return
			}
		}
	}
}

func firstWord(source string) string {
	for _, line := range statements(source) {
		return strings.Fields(line)[0]
	}
	return ""
}

// numbers parses the numbers of one line, and keeps its first mistake.
type numbers struct {
	line    int
	mistake *config.Error
}

func (n *numbers) fail(problem, remedy string) {
	if n.mistake == nil {
		n.mistake = &config.Error{Line: n.line, Problem: problem, Remedy: remedy}
	}
}

func (n *numbers) parse(word, what string, low, high float64) float64 {
	x, err := strconv.ParseFloat(word, 64)
	if err != nil || !(x >= low && x <= high) {
		n.fail(fmt.Sprintf("the %s %s is not a number from %g to %g", what, quoted(word), low, high), "correct the line")
		return 0
	}
	return x
}

func (n *numbers) time(word string) float64 { return n.parse(word, "time", 0, latest) }

func (n *numbers) coordinate(word string) float64 {
	return n.parse(word, "coordinate", -farthest, farthest)
}

func quoted(s string) string {
	if runes := []rune(s); len(runes) > 60 {
		s = string(runes[:57]) + "..."
	}
	return strconv.Quote(s)
}
