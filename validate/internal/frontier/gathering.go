package frontier

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// gathering is the spec for a quorum in any one component. A state lists the
// components on the frontier, each with the working terminals in it. Every
// terminal has a loop, which is usable while it works.
type gathering struct {
	*layout
	components []claim[slotSet]
}

func (g *gathering) child(step int, key []byte, usable bool, out []byte) ([]byte, int32) {
	c := &g.crossings[step]
	g.components = g.components[:0]
	for rest := reader(key); len(rest) > 0; {
		g.components = append(g.components, claim[slotSet]{slotSet(rest.number()), rest.tally()})
	}
	if usable {
		joined := claim[slotSet]{route: 1<<c.a | 1<<c.b}
		if c.opens {
			joined.worth = c.entering[0].worth
		}
		g.components = slices.DeleteFunc(g.components, func(x claim[slotSet]) bool {
			touched := x.route.has(c.a) || x.route.has(c.b)
			if touched {
				joined = claim[slotSet]{joined.route | x.route, joined.worth.plus(x.worth)}
			}
			return touched
		})
		if joined.worth.meets(g.needed) {
			return out, sinkUp
		}
		joined.worth = tally{min(joined.worth[0], g.needed[0]), min(joined.worth[1], g.needed[1])}
		g.components = append(g.components, joined)
	}
	for i := range g.components {
		g.components[i].route &^= c.leaving
	}
	slices.SortFunc(g.components, func(a, b claim[slotSet]) int { return cmp.Compare(a.route, b.route) })
	most := c.future
	for _, x := range g.components {
		if alone := x.route&(x.route-1) == 0; x.route != 0 && (!alone || x.worth != tally{}) {
			most = most.plus(x.worth)
			out = x.worth.appendTo(binary.AppendUvarint(out, uint64(x.route)))
		}
	}
	if !most.meets(g.needed) {
		return out, sinkDown
	}
	return out, pending
}
