package movement

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/scenarios/internal/config"
)

// A verb is what an ns-2 command does. Commands of one instant take effect in
// this order, so that the order of their lines does not matter.
type verb int

const (
	startX verb = iota // before time begins
	startY
	setX
	setY
	setZ
	setDestination
)

type command struct {
	line            int
	verb            verb
	at, x, y, speed float64
}

// punctuation is the Tcl that stands between the words. None is evaluated.
var punctuation = strings.NewReplacer(`"`, " ", "{", " ", "}", " ", ";", " ", `\$`, "$")

func readNS2(source string) (*Trace, *config.Error) {
	trace, commands := &Trace{}, map[int][]command{}
	for number, line := range statements(source) {
		if strings.Contains(line, "$god_") || strings.HasPrefix(line, "set god_") {
			continue
		}
		in := numbers{line: number}
		node, c := parseCommand(&in, line)
		if in.mistake != nil {
			return nil, in.mistake
		}
		if c.verb == setZ && c.x != 0 {
			trace.Notes = []string{heightsNote}
		}
		commands[node] = append(commands[node], c)
	}
	for _, number := range slices.Sorted(maps.Keys(commands)) {
		node, mistake := follow(number, commands[number])
		if mistake != nil {
			return nil, mistake
		}
		trace.Nodes, trace.End = append(trace.Nodes, node), max(trace.End, node.Track[len(node.Track)-1].From)
	}
	return trace, nil
}

func parseCommand(in *numbers, line string) (node int, c command) {
	c.line = in.line
	words := strings.Fields(punctuation.Replace(line))
	timed := len(words) > 3 && strings.HasPrefix(words[0], "$ns") && words[1] == "at"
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
		if !timed && c.verb != setZ {
			c.verb = startX + verb(axis)
		}
	case len(words) == 5 && words[1] == "setdest":
		c.verb, c.x, c.y = setDestination, in.coordinate(words[2]), in.coordinate(words[3])
		c.speed = in.parse(words[4], "speed", 0, Fastest)
	default:
		in.fail(quoted(line)+" is not an ns-2 movement command", `write $node_(i) set X_ x, or $ns_ at t "$node_(i) setdest x y speed"; Tcl is not evaluated`)
		return 0, c
	}
	return parseNode(in, words[0]), c
}

// parseNode returns the i of $node_(i). The array may have any name.
func parseNode(in *numbers, word string) int {
	name, index, _ := strings.Cut(word, "(")
	index, closed := strings.CutSuffix(index, ")")
	node, err := strconv.ParseUint(index, 10, 31)
	if err != nil || !closed || !strings.HasPrefix(name, "$") {
		in.fail(quoted(word)+" does not name a node", "write $node_(i) with a whole number; Tcl is not evaluated")
	}
	return int(node)
}

// follow turns one node's commands into its track.
func follow(number int, commands []command) (Node, *config.Error) {
	slices.SortStableFunc(commands, func(a, b command) int { return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.verb, b.verb)) })
	node := Node{Number: number}
	node.stay(commands[0].line, 0, math.NaN(), math.NaN())
	for _, c := range commands {
		x, y := node.position(c.at)
		switch {
		case c.verb == startX || c.verb == setX:
			node.stay(c.line, c.at, c.x, y)
		case c.verb == startY || c.verb == setY:
			node.stay(c.line, c.at, x, c.x)
		case c.verb == setZ:
		case math.IsNaN(x + y):
			return node, noStart(number, c.line)
		case c.speed < Slowest:
			node.stay(c.line, c.at, x, y)
		default:
			node.travel(c.line, c.at, c.at+math.Hypot(c.x-x, c.y-y)/c.speed, c.x, c.y)
		}
	}
	if first := node.Track[0]; math.IsNaN(first.X + first.Y) {
		return node, noStart(number, commands[0].line)
	}
	return node, nil
}

func noStart(node, line int) *config.Error {
	return &config.Error{
		Line: line, Problem: fmt.Sprintf("node %d has no position at time 0", node),
		Remedy: fmt.Sprintf("add $node_(%d) set X_ x and $node_(%d) set Y_ y", node, node),
	}
}
