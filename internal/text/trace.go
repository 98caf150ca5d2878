package text

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A TraceKind is a kind of file that would pass for a table without a header.
type TraceKind int

// The kinds of traces.
const (
	NoTrace  TraceKind = iota
	Movement           // of ns-2 or BonnMotion
	ONEMovement
	ONEContacts
	ONEMessages
)

var (
	ns2Start    = regexp.MustCompile(`^(?:\s|#.*\n)*(?:\$(?:ns|node|god)_|set \w+_ )`)
	oneContacts = regexp.MustCompile(`(?im)^[\d.]+[ \t]+CONN[ \t]+\S+[ \t]+\S+[ \t]+(?:up|down)\b`)
	oneMessages = regexp.MustCompile(`^(?:\s|#.*\n)*[\d.]+[ \t]+C[ \t]+\S+[ \t]+\S+[ \t]+\S+[ \t]+\d`)
)

// Trace tells by its start what kind of trace a decoded file is.
func Trace(data []byte) TraceKind {
	const sample = 64 << 10
	head := data[:min(len(data), sample)]
	switch {
	case ns2Start.Match(head):
		return Movement
	case oneContacts.Match(head):
		return ONEContacts
	case oneMessages.Match(head):
		return ONEMessages
	}
	rows := numberRows(string(head), len(data) > sample)
	switch {
	case len(rows) == 0:
		return NoTrace
	case isONEMovement(rows):
		return ONEMovement
	case isBonnMotion(rows, strings.HasPrefix(string(head), "#3D")):
		return Movement
	}
	return NoTrace
}

// numberRows returns nil unless the text is all numbers and comments.
func numberRows(head string, cut bool) (rows [][]float64) {
	for line := range strings.Lines(head) {
		words := strings.Fields(line)
		if cut && !strings.HasSuffix(line, "\n") {
			if len(rows) > 0 {
				break
			}
			words = words[:max(len(words)-1, 0)/12*12] // whole waypoints, of three numbers or of four
		}
		if len(words) == 0 || words[0][0] == '#' {
			continue
		}
		row := make([]float64, len(words))
		for i, word := range words {
			var err error
			row[i], err = strconv.ParseFloat(word, 64)
			if err != nil {
				return nil
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// isONEMovement looks for the bounds of time, x and y, perhaps of z, and then rows of time id x y.
func isONEMovement(rows [][]float64) bool {
	bounds := rows[0]
	return (len(bounds) == 6 || len(bounds) == 8) && len(rows) > 1 && bounds[0] <= bounds[1] && bounds[2] <= bounds[3] && bounds[4] <= bounds[5] &&
		!slices.ContainsFunc(rows[1:], func(row []float64) bool { return len(row) != 4 })
}

// isBonnMotion looks for rows of waypoints t x y, or t x y z, in order of time,
// that are unlike a list of links between numbered nodes.
func isBonnMotion(rows [][]float64, saysHeights bool) bool {
	waypoints := func(width int) bool {
		return !slices.ContainsFunc(rows, func(row []float64) bool {
			for i := width; i < len(row); i += width {
				if row[i] < row[i-width] {
					return true
				}
			}
			return len(row)%width != 0
		})
	}
	var unequal, moves, fractions, late bool
	var seconds []float64
	for _, row := range rows {
		if len(row) < 3 {
			return false
		}
		unequal = unequal || len(row) != len(rows[0])
		moves = moves || len(row) >= 6
		fractions = fractions || row[1] != math.Trunc(row[1])
		late = late || row[0] != 0
		seconds = append(seconds, row[1])
	}
	// Links from node 0 to the nodes 1, 2, 3… look like nodes that stand still.
	slices.Sort(seconds)
	seconds = slices.Compact(seconds)
	star := seconds[0] == 1 && seconds[len(seconds)-1] == float64(len(seconds)) && !fractions
	heights := moves || saysHeights
	fits := waypoints(3) || heights && waypoints(4)
	switch {
	case !late && moves && fractions: // even with a faulty row, which the trace's reader will point out
		return true
	case !fits:
		return false
	}
	return unequal || !late && !star || moves && fractions
}
