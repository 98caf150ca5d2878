package network

// Requirements ask more of a path than that it exists, or less of the terminals
// than that all are served. A zero field asks nothing.
type Requirements struct {
	// MaxHops is the most links in a path that serves a node.
	MaxHops int
	// MinFlow must be able to flow to a node, taken alone, over paths of any
	// length. A link with no Capacity carries 1.
	MinFlow float64
	// AtLeast terminals must be served, and AtLeastShare of their Weight.
	AtLeast      int
	AtLeastShare float64
}

// A Criterion says when a network is up: while enough terminals are served. A
// node is served while it works and is reached from a working source, along
// working links in their direction, within MaxHops and with MinFlow. A source
// serves itself.
//
// It is plain data. The simulation evaluates it in package world, and the
// analytic side has an evaluator of its own.
type Criterion struct {
	// Sources are the gateways or, if there are none, the first terminal.
	Sources []int
	// FromGateways says that the sources are gateways.
	FromGateways bool
	// Terminals may be empty, and then the network is always up. Unless the
	// criterion is Connectivity, none may be listed twice.
	Terminals []int
	// Connectivity says that the fields below ask only that every terminal be
	// joined to a source, by links that work both ways.
	Connectivity bool

	// MaxHops and MinFlow are 0 if there is no such requirement.
	MaxHops int
	MinFlow float64
	// MinCount terminals must be served, and MinWeight of their weight.
	MinCount  int
	MinWeight float64
	// AnyComponent says that the working terminals of any one component may
	// make up that count and weight, wherever the source is. It holds for a
	// quorum with no gateways and no other requirement.
	AnyComponent bool
}

// Criterion returns the network's criterion, which shares its slices. It
// visits every link.
func (n *Network) Criterion() Criterion {
	// In binary 0.1 + 0.7 is under 0.8, so sums are allowed this much less.
	const rounding = 1 - 1e-9
	r := n.Requirements
	c := Criterion{
		Sources: n.Gateways, FromGateways: len(n.Gateways) > 0, Terminals: n.Terminals,
		MaxHops: r.MaxHops, MinFlow: rounding * r.MinFlow, MinCount: len(n.Terminals),
	}
	if !c.FromGateways {
		c.Sources = n.Terminals[:min(1, len(n.Terminals))]
	}
	quorum := r.AtLeast > 0 || r.AtLeastShare > 0
	if quorum {
		c.MinCount = r.AtLeast
		for _, v := range n.Terminals {
			c.MinWeight += rounding * r.AtLeastShare * n.Nodes[v].Weight
		}
	}
	anyPath := r.MaxHops == 0 && r.MinFlow == 0
	for i := 0; anyPath && i < len(n.Links); i++ {
		anyPath = !n.Links[i].OneWay
	}
	c.Connectivity, c.AnyComponent = anyPath && !quorum, anyPath && quorum && !c.FromGateways
	return c
}

// Carries returns what the link can carry towards a [Criterion]'s MinFlow.
func (l *Link) Carries() float64 {
	if l.Capacity > 0 {
		return l.Capacity
	}
	return 1
}
