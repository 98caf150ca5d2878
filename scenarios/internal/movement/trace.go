// Package movement reads ns-2 and BonnMotion movement files, and writes ns-2
// ones. Positions are metres and times seconds.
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
	// Nodes is in order of number.
	Nodes []Node
	// End is the time of the last command, waypoint or arrival.
	End float64
	// Notes say what was left out or assumed.
	Notes []string
}

// A Node is one node's whole movement.
type Node struct {
	Number int
	// Track is as a [mobility.Role] wants it, and Lines has each leg's line.
	Track []mobility.Leg
	Lines []int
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
	data, err := text.Decode(raw)
	if err != nil {
		return nil, &config.Error{File: name, Problem: "the file " + err.Error(), Remedy: "name an ns-2 or BonnMotion movement file"}
	}
	source := string(data)
	var (
		trace   *Trace
		mistake *config.Error
	)
	switch {
	case isNumber(firstWord(source)):
		trace, mistake = readBonnMotion(source, dimensions)
	case dimensions != 0:
		mistake = &config.Error{Problem: "mobility.dimensions means nothing with an ns-2 file", Remedy: "remove it"}
	default:
		trace, mistake = readNS2(source)
	}
	if mistake == nil && len(trace.Nodes) == 0 {
		mistake = &config.Error{Problem: "the trace has no nodes", Remedy: "name an ns-2 or BonnMotion movement file"}
	}
	if mistake != nil {
		mistake.File = name
		return nil, mistake
	}
	return trace, nil
}

// IsTrace reports whether a file starts as a movement file does.
func IsTrace(raw []byte) bool {
	data, _ := text.Decode(raw) // what cannot be decoded is no trace
	first := firstWord(string(data))
	return isNumber(first) || first == "set" || strings.HasPrefix(first, "$")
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
