package network

// A Criterion says when a network is up: while every terminal is served. A
// node is served while it works and a path of working parts joins it to a
// working source.
//
// It is plain data. The simulation evaluates it in package world, and the
// analytic side has an evaluator of its own.
type Criterion struct {
	// Sources are the gateways or, if there are none, the first terminal.
	Sources []int
	// FromGateways says that the sources are gateways.
	FromGateways bool
	// Terminals may be empty, and then the network is always up.
	Terminals []int
}

// Criterion returns the network's criterion, which shares its slices.
func (n *Network) Criterion() Criterion {
	c := Criterion{Sources: n.Gateways, FromGateways: len(n.Gateways) > 0, Terminals: n.Terminals}
	if !c.FromGateways {
		c.Sources = n.Terminals[:min(1, len(n.Terminals))]
	}
	return c
}
