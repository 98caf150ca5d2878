package movement

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/scenarios/internal/config"
)

// A Visit is when a node enters and leaves, in seconds. Leaves is 0 if it never
// does: SUMO writes that for the vehicles that are still there at the end.
type Visit struct {
	ID             string
	Line           int
	Enters, Leaves float64
}

// ReadActivity parses the file that SUMO's traceExporter writes for
// --ns2activity-output. Any error is a [*config.Error].
func ReadActivity(name string, raw []byte) ([]Visit, error) {
	return parse(name, raw, "name SUMO's activity file", readVisits)
}

func readVisits(data []byte) (visits []Visit, _ *config.Error) {
	const form = `write $ns_ at t "$g(i) start", or stop, as SUMO's traceExporter does for --ns2activity-output`
	index, said := map[string]int{}, map[[2]string]bool{}
	for line, statement := range statements(string(data)) {
		in, words := numbers{line: line}, strings.Fields(punctuation.Replace(statement))
		if len(words) != 5 || !isTimed(words) || words[4] != "start" && words[4] != "stop" {
			return nil, &config.Error{Line: line, Problem: quoted(statement) + " does not say when a node starts or stops", Remedy: form}
		}
		at, id, verb := in.time(words[2]), parseNode(&in, words[3]), words[4]
		if said[[2]string{id, verb}] {
			in.fail(fmt.Sprintf("node %s has a second %s", id, verb), "give each node one start and one stop")
		}
		if in.mistake != nil {
			return nil, in.mistake
		}
		said[[2]string{id, verb}] = true
		if _, known := index[id]; !known {
			index[id], visits = len(visits), append(visits, Visit{ID: id, Line: line})
		}
		v := &visits[index[id]]
		if verb == "start" {
			v.Enters = at
		} else {
			v.Leaves = at
		}
		if v.Leaves > 0 && v.Leaves < v.Enters {
			return nil, &config.Error{Line: line, Problem: fmt.Sprintf("node %s stops at %g, before it starts at %g", id, v.Leaves, v.Enters), Remedy: "correct the line"}
		}
	}
	if visits == nil {
		return nil, &config.Error{Problem: "the file starts and stops no node", Remedy: form}
	}
	return visits, nil
}

// A timing is what the setdest commands of one node show of how they were made.
type timing struct {
	// first and last are their times; there are none if count is 0.
	first, last float64
	count       int
	// step is the time from the first to the second, and regular says that all are that far apart.
	step    float64
	regular bool
	// inPlace says that the first leads to where the node already is.
	inPlace bool
}

func (t *timing) add(at float64, inPlace bool) {
	const rounding = 1e-3
	switch t.count {
	case 0:
		t.first, t.inPlace, t.regular = at, inPlace, true
	case 1:
		t.step = at - t.last
	default:
		t.regular = t.regular && math.Abs(at-t.last-t.step) <= rounding*t.step
	}
	t.last = at
	t.count++
}

// Transients returns the nodes of an ns-2 file that seem to enter after time 0
// and, of the others, those that seem to leave before the end.
//
// SUMO writes a setdest for each step that a vehicle spends on the road, and
// the first leads to its own position. In any other file a late first move may
// be a pause, so it counts only in the last quarter of the trace, after a rest
// twice as long as any between moves, and where not all nodes wait as long.
func (t *Trace) Transients() (late, early []string) {
	end, earliest := 0.0, math.Inf(1)
	for _, n := range t.Nodes {
		end, earliest = max(end, n.timing.last), min(earliest, n.timing.first)
	}
	bySUMO := !slices.ContainsFunc(t.Nodes, func(n Node) bool { return n.timing.count > 0 && (!n.timing.regular || !n.timing.inPlace) })
	// Any two commands are regular, so a departure needs more to go by.
	stepped := bySUMO && slices.ContainsFunc(t.Nodes, func(n Node) bool { return n.timing.count > 3 })
	tooLate := max(0.75*t.End, 2*t.longestRest(), 2*earliest)
	for _, n := range t.Nodes {
		switch at := n.timing; {
		case at.count == 0:
		case at.first > tooLate, bySUMO && at.first > 0:
			late = append(late, n.ID)
		case stepped && at.last < end:
			early = append(early, n.ID)
		}
	}
	return late, early
}

// longestRest returns the longest stay of any node, other than its first and last.
func (t *Trace) longestRest() (longest float64) {
	for _, n := range t.Nodes {
		for _, leg := range n.Track[:len(n.Track)-1] {
			if leg.From > 0 && leg.Speed() == 0 {
				longest = max(longest, leg.Until-leg.From)
			}
		}
	}
	return longest
}
