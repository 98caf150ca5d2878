package frontier

import (
	"fmt"
	"slices"
)

// A term is an index into a circuit's values: the two constants, then the
// nodes, links and groups, then the gates.
type term int32

const (
	always term = iota
	never
	firstPart
)

// A gate joins two independent terms in series or in parallel.
type gate struct {
	a, b     term
	parallel bool
}

// A circuit records series and parallel reductions, so that they can be
// applied to any probabilities and undone for importances.
type circuit struct {
	nodes, links, groups int
	gates                []gate
}

func (c *circuit) node(v int) term  { return firstPart + term(v) }
func (c *circuit) link(l int) term  { return c.node(c.nodes + l) }
func (c *circuit) group(g int) term { return c.link(c.links + g) }
func (c *circuit) gate(g int) term  { return c.group(c.groups + g) }

// fork returns a copy that can be extended on its own.
func (c circuit) fork() circuit {
	c.gates = slices.Clip(c.gates)
	return c
}

func (c *circuit) series(a, b term) term {
	if a == always {
		return b
	}
	if b == always {
		return a
	}
	c.gates = append(c.gates, gate{a: a, b: b})
	return c.gate(len(c.gates) - 1)
}

func (c *circuit) parallel(a, b term) term {
	c.gates = append(c.gates, gate{a: a, b: b, parallel: true})
	return c.gate(len(c.gates) - 1)
}

// evaluate returns the value of every term.
func (c *circuit) evaluate(parts Parts) ([]Part, error) {
	values := make([]Part, 0, c.gate(len(c.gates)))
	values = append(values, Part{Up: 1}, Part{Down: 1})
	for _, kind := range []struct {
		name  string
		parts []Part
		count int
	}{{"node", parts.Nodes, c.nodes}, {"link", parts.Links, c.links}, {"group", parts.Groups, c.groups}} {
		if len(kind.parts) != kind.count {
			return nil, fmt.Errorf("frontier: %d parts given for %d %ss", len(kind.parts), kind.count, kind.name)
		}
		for i, p := range kind.parts {
			if err := p.Check(); err != nil {
				return nil, fmt.Errorf("frontier: %s %d: %w", kind.name, i, err)
			}
		}
		values = append(values, kind.parts...)
	}
	for _, g := range c.gates {
		a, b := values[g.a], values[g.b]
		if g.parallel {
			values = append(values, Part{min(1, a.Up+a.Down*b.Up), a.Down * b.Down, a.Flow*b.Down + a.Down*b.Flow})
		} else {
			values = append(values, Part{a.Up * b.Up, min(1, a.Down+a.Up*b.Down), a.Flow*b.Up + a.Up*b.Flow})
		}
	}
	return values, nil
}

// distribute passes the importance of each gate on to its inputs.
func (c *circuit) distribute(values []Part, importance []float64) {
	for i, g := range slices.Backward(c.gates) {
		own, a, b := importance[c.gate(i)], values[g.a], values[g.b]
		if g.parallel {
			importance[g.a] += own * b.Down
			importance[g.b] += own * a.Down
		} else {
			importance[g.a] += own * b.Up
			importance[g.b] += own * a.Up
		}
	}
}
