package movement

import (
	"fmt"
	"strconv"
	"strings"

	"dessim.example/dessim.git/scenarios/internal/config"
)

// readBonnMotion reads a line of waypoints for each node, numbered from 0.
//
// Twelve numbers are four waypoints in the plane or three in space, so a file is
// taken to have heights only if it starts with #3D or the caller says so.
func readBonnMotion(source string, dimensions int) (*Trace, *config.Error) {
	if dimensions == 0 && strings.HasPrefix(strings.TrimSpace(source), "#3D") {
		dimensions = 3
	}
	trace, mistake := readWaypoints(source, max(dimensions, 2))
	if dimensions != 0 {
		return trace, mistake
	}
	if _, inSpace := readWaypoints(source, 3); inSpace == nil && mistake != nil {
		mistake.Remedy += "; if the waypoints are t x y z, set mobility.dimensions = 3"
	} else if inSpace == nil {
		trace.Notes = append(trace.Notes, "The trace was read as t x y, but would also fit t x y z. Set mobility.dimensions to 2 or 3 to say which.")
	}
	return trace, mistake
}

func readWaypoints(source string, dimensions int) (*Trace, *config.Error) {
	trace, width := &Trace{}, 1+dimensions
	if dimensions == 3 {
		trace.Notes = []string{heightsNote}
	}
	for number, line := range statements(source) {
		node, in, words := Node{ID: strconv.Itoa(len(trace.Nodes))}, numbers{line: number}, strings.Fields(line)
		if len(words)%width != 0 {
			in.fail(fmt.Sprintf("the line has %d numbers, and each waypoint takes %d", len(words), width), "complete the last waypoint")
		}
		for last := 0.0; len(words) > 0 && in.mistake == nil; words = words[width:] {
			t, x, y := in.time(words[0]), in.coordinate(words[1]), in.coordinate(words[2])
			if dimensions == 3 {
				in.coordinate(words[3])
			}
			switch {
			case t < last:
				in.fail(fmt.Sprintf("the waypoint at time %g follows one at %g", t, last), "put a node's waypoints in order of time")
			case node.Track == nil:
				node.stay(number, 0, x, y)
			default:
				node.travel(number, last, t, x, y)
			}
			last, trace.End = t, max(trace.End, t)
		}
		if in.mistake != nil {
			return nil, in.mistake
		}
		trace.Nodes = append(trace.Nodes, node)
	}
	return trace, nil
}
