package movement

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// A verb is what an ns-2 command does. Commands of one instant take effect in
// this order, so that the order of their lines does not matter.
type verb int

const (
	startX verb = iota // before time begins
	startY
	startZ
	setX
	setY
	setZ
	setDestination
)

type command struct {
	line int
	verb verb
	// A command that sets one coordinate has it in x. A setdest's z is NaN in the plane.
	at, x, y, z, speed float64
}

// punctuation is the Tcl that stands between the words. None is evaluated.
var punctuation = strings.NewReplacer(`"`, " ", "{", " ", "}", " ", ";", " ", `\$`, "$")

func readNS2(source string) (*Trace, *config.Error) {
	trace, commands := &Trace{}, map[string][]command{}
	for number, line := range statements(source) {
		if strings.Contains(line, "$god_") || strings.HasPrefix(line, "set god_") {
			continue
		}
		in := numbers{line: number}
		node, c := parseCommand(&in, line)
		if in.mistake != nil {
			return nil, in.mistake
		}
		if (c.verb == startZ || c.verb == setZ) && c.x != 0 || math.Abs(c.z) > 0 {
			trace.Notes = []string{heightsNote}
		}
		commands[node] = append(commands[node], c)
	}
	if len(commands) == 0 {
		return nil, &config.Error{Problem: "the trace has no nodes", Remedy: "add $node_(0) set X_ x and $node_(0) set Y_ y"}
	}
	if slices.ContainsFunc(slices.Collect(maps.Values(commands)), misleadsNS3) {
		trace.Notes = append(trace.Notes, "ns-3 would misread this file's jumps or the order of its lines. dessim movement writes it so that both agree.")
	}
	for _, id := range slices.SortedFunc(maps.Keys(commands), compareIDs) {
		node, mistake := follow(id, commands[id])
		if mistake != nil {
			return nil, mistake
		}
		trace.Nodes, trace.End = append(trace.Nodes, node), max(trace.End, node.Track[len(node.Track)-1].From)
	}
	return trace, nil
}

func parseCommand(in *numbers, line string) (node string, c command) {
	c.line = in.line
	words := strings.Fields(punctuation.Replace(line))
	timed := isTimed(words)
	if timed {
		c.at, words = in.time(words[2]), words[3:]
	}
	axis := -1
	if len(words) == 4 && words[1] == "set" {
		axis = slices.Index([]string{"X_", "Y_", "Z_"}, words[2])
	}
	switch {
	case axis >= 0:
		c.verb, c.x = setX+verb(axis), in.coordinate(words[3])
		if !timed {
			c.verb = startX + verb(axis)
		}
	case (len(words) == 5 || len(words) == 6) && words[1] == "setdest":
		c.verb, c.x, c.y = setDestination, in.coordinate(words[2]), in.coordinate(words[3])
		c.z, c.speed = math.NaN(), in.parse(words[len(words)-1], "speed", 0, Fastest)
		if len(words) == 6 {
			c.z = in.coordinate(words[4])
		}
	default:
		in.fail(quoted(line)+" is not an ns-2 movement command", `write $node_(i) set X_ x, or $ns_ at t "$node_(i) setdest x y speed"; Tcl is not evaluated`)
		return "", c
	}
	return parseNode(in, words[0]), c
}

func isTimed(words []string) bool {
	return len(words) > 3 && strings.HasPrefix(words[0], "$ns") && words[1] == "at"
}

// parseNode returns the i of $node_(i). The array may have any name, and so may
// the node, as under SUMO's --orig-ids.
func parseNode(in *numbers, word string) string {
	name, index, _ := strings.Cut(word, "(")
	index, closed := strings.CutSuffix(index, ")")
	if !closed || !strings.HasPrefix(name, "$") || index == "" || strings.ContainsAny(index, `$[]()\`) {
		in.fail(quoted(word)+" does not name a node", "write $node_(i) with a whole number; Tcl is not evaluated")
	}
	if number, err := strconv.ParseUint(index, 10, 31); err == nil {
		return strconv.FormatUint(number, 10)
	}
	return index
}

// misleadsNS3 reports whether ns-3 would move a node otherwise than its commands,
// which are in the file's order, say. It takes them in that order, and carries
// out each jump as it reads it as well as at its time. So jumps must set both
// coordinates, and the first must be to the start.
func misleadsNS3(commands []command) bool {
	timed := slices.DeleteFunc(slices.Clone(commands), func(c command) bool { return c.verb < setX })
	jumps := map[float64][2]bool{}
	for i, c := range timed {
		if i > 0 && (c.at < timed[i-1].at || c.at == timed[i-1].at && c.verb != setDestination && timed[i-1].verb == setDestination) {
			return true
		}
		if c.verb != setDestination {
			jumps[c.at] = [2]bool{jumps[c.at][0] || c.verb == setX, jumps[c.at][1] || c.verb == setY}
		}
	}
	for _, sets := range jumps {
		if whole := [2]bool{true, true}; sets != whole || jumps[0] != whole {
			return true
		}
	}
	return false
}

// follow turns one node's commands into its track.
func follow(id string, commands []command) (Node, *config.Error) {
	slices.SortStableFunc(commands, func(a, b command) int { return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.verb, b.verb)) })
	node := Node{ID: id}
	node.stay(commands[0].line, 0, math.NaN(), math.NaN())
	// climb has the height as its X. That only decides how long a leg takes.
	var climb mobility.Leg
	for _, c := range commands {
		x, y := node.position(c.at)
		z, _ := climb.At(min(c.at, climb.Until))
		if c.verb == setDestination {
			node.timing.add(c.at, c.x == x && c.y == y)
		}
		climb = mobility.Leg{X: z}
		switch {
		case c.verb == startX || c.verb == setX:
			node.stay(c.line, c.at, c.x, y)
		case c.verb == startY || c.verb == setY:
			node.stay(c.line, c.at, x, c.x)
		case c.verb != setDestination:
			climb.X = c.x
		case math.IsNaN(x + y):
			return node, noStart(id, c.line)
		case c.speed < Slowest:
			node.stay(c.line, c.at, x, y)
		default:
			rise := c.z - z
			if math.IsNaN(rise) {
				rise = 0
			}
			took := math.Hypot(math.Hypot(c.x-x, c.y-y), rise) / c.speed
			node.travel(c.line, c.at, c.at+took, c.x, c.y)
			if took > 0 {
				climb = mobility.Leg{X: z, VX: rise / took, From: c.at, Until: c.at + took}
			}
		}
	}
	if first := node.Track[0]; math.IsNaN(first.X + first.Y) {
		return node, noStart(id, commands[0].line)
	}
	return node, nil
}

func noStart(id string, line int) *config.Error {
	return &config.Error{
		Line: line, Problem: fmt.Sprintf("node %s has no position at time 0", id),
		Remedy: fmt.Sprintf("add $node_(%s) set X_ x and $node_(%s) set Y_ y", id, id),
	}
}
