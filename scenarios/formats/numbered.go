package formats

import (
	"iter"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/text/quantity"
)

// This file reads DIMACS and Matrix Market, whose nodes are numbered from 1.

// wordLines yields the words of each line that has any, with its number.
func wordLines(data []byte) iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		number := 0
		for line := range strings.Lines(string(data)) {
			number++
			if words := strings.Fields(line); len(words) > 0 && !yield(number, words) {
				return
			}
		}
	}
}

// A numberedGraph is one whose size line has been read.
type numberedGraph struct {
	*builder
	line, stated, found int // of the size, and the records
}

// numberNodes adds the nodes that a size line announces.
func (b *builder) numberNodes(line int, nodes, records string) (*numberedGraph, error) {
	n, err := strconv.ParseUint(nodes, 10, 31)
	stated, err2 := strconv.ParseUint(records, 10, 31)
	switch {
	case err != nil || err2 != nil:
		return nil, b.errorf(line, "correct the line", "%s and %s are not the numbers of nodes and links", quote(nodes), quote(records))
	case n > maxNodes:
		return nil, b.overLimit(line, maxNodes, "nodes")
	}
	if err := b.spend(line, int(n)); err != nil {
		return nil, err
	}
	for v := range int(n) {
		if _, err := b.mention(line, strconv.Itoa(v+1)); err != nil {
			return nil, err
		}
	}
	b.implicitEnds = true
	return &numberedGraph{builder: b, line: line, stated: int(stated)}, nil
}

// name returns the id of a node that the size line announced.
func (g *numberedGraph) name(line int, word string) (string, error) {
	v, _ := strconv.Atoi(word)
	if v < 1 || v > len(g.nodes) {
		return "", g.errorf(line, "correct it, or the size", "%s is not a node from 1 to %d", quote(word), len(g.nodes))
	}
	return g.net.Nodes[v-1].ID, nil
}

// record takes two ends, and values of which the first have these names.
func (g *numberedGraph) record(line int, words []string, d direction, names ...string) (err error) {
	if len(words) < 2 || len(words) > 2+len(names) {
		return g.errorf(line, "correct the line", "a link has two ends and up to %d values, and this has %d words", len(names), len(words))
	}
	l := linkRecord{line: line, direction: d}
	for i, value := range words[2:] {
		l.attrs = append(l.attrs, attr{names[i], value})
	}
	for i, end := range []*string{&l.from, &l.to} {
		*end, err = g.name(line, words[i])
		if err != nil {
			return err
		}
	}
	return g.link(l)
}

func (g *numberedGraph) miscounted() error {
	return g.errorf(g.line, "check that the file is complete, or correct the size", "the file announces %d links and has %d", g.stated, g.found)
}

// dimacsValues names the numbers after an arc's ends, by the kind of problem.
var dimacsValues = map[string][]string{"max": {"capacity"}, "min": {"least_flow", "capacity", "routing_cost"}}

// readDIMACS reads the graphs of the DIMACS challenges, and of PACE, whose edges have no letter.
func readDIMACS(b *builder, data []byte) (err error) {
	b.report.Format = "dimacs"
	var g *numberedGraph
	values := []string{"weight"}
	for line, words := range wordLines(data) {
		switch letter := words[0]; {
		case letter == "c":
		case letter == "p" && g == nil && len(words) == 4:
			g, err = b.numberNodes(line, words[2], words[3])
			if names, special := dimacsValues[words[1]]; special {
				values = names
			}
		case g == nil:
			err = b.errorf(line, "write it like p edge NODES LINKS", "the problem line is expected here")
		case letter == "n" && len(words) == 3:
			err = g.describe(line, words[1], words[2])
		case letter == "a":
			g.found++
			err = g.record(line, words[1:], arc, values...)
		case letter == "e" || isDigit(letter[0]):
			g.found++
			b.repeats = mergeEqual // many instances list each edge from both ends
			if letter == "e" {
				words = words[1:]
			}
			err = g.record(line, words, twoWay, values...)
		default:
			err = b.errorf(line, "keep the lines c, p, n, e and a", "this line of %s is not part of a DIMACS graph", quote(letter))
		}
		if err != nil {
			return err
		}
	}
	// Some instances count an edge twice, and some list it twice.
	if g != nil && g.found != g.stated && (b.repeats != mergeEqual || 2*g.found != g.stated && g.found != 2*g.stated) {
		return g.miscounted()
	}
	if g != nil && 2*g.found == g.stated && g.found > 0 {
		b.note(g.line, "sizes that announce twice as many links as are listed")
	}
	return nil
}

// describe keeps what a problem says of a node, such as s for the source.
func (g *numberedGraph) describe(line int, word, role string) error {
	id, err := g.name(line, word)
	if err != nil {
		return err
	}
	return g.node(line, id, []attr{{"role", role}})
}

// readMatrixMarket reads a sparse adjacency matrix.
func readMatrixMarket(b *builder, data []byte) (err error) {
	b.report.Format = "matrix-market"
	var g *numberedGraph
	d := unstated
	for line, words := range wordLines(data) {
		switch {
		case d == unstated:
			banner := strings.ToLower(strings.Join(words, " "))
			if !strings.Contains(banner, " matrix coordinate ") || strings.Contains(banner, " complex") {
				return b.errorf(line, "save it as a sparse matrix, in coordinate form", "this Matrix Market file is dense or complex")
			}
			d = twoWay
			if strings.HasSuffix(banner, " general") {
				d = arc
			}
		case words[0][0] == '%':
		case g == nil && (len(words) != 3 || words[0] != words[1]):
			err = b.errorf(line, "give an adjacency matrix, with the size NODES NODES ENTRIES", "this Matrix Market matrix is not square")
		case g == nil:
			g, err = b.numberNodes(line, words[0], words[2])
		case len(words) == 3 && isZero(words[2]):
			g.found++
			b.drop(line, "entries of zero")
		default:
			g.found++
			b.repeats = mergeAll
			err = g.record(line, words, d, "value")
		}
		if err != nil {
			return err
		}
	}
	if g != nil && g.found != g.stated {
		return g.miscounted()
	}
	return nil
}

func isZero(word string) bool {
	v, fault := new(quantity.Reader).Number(word, true)
	return fault == nil && v == 0
}
