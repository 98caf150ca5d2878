// Package criterion is the analytic side's evaluator of any
// [network.Criterion]. It judges one state at a time, from nothing.
package criterion

import (
	"math"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/flow"
)

// An Evaluator judges states of one network. It numbers the elements as links
// and then nodes. It is not safe for concurrent use.
type Evaluator struct {
	// Down says which elements are unusable. The caller sets it.
	Down []bool

	network.Criterion
	net      *network.Network
	arcs     [][]arc // leaving each node
	terminal []bool

	// The last search: the nodes in the order reached, and each one's last step.
	order  []int32
	hops   []int
	via    []arc
	enough []bool // flow

	flows    *flow.Graph
	capacity []int64

	witness []int
	chosen  []bool // by element
	traced  []bool // by node
	work    int
}

type arc struct{ link, node int32 }

// demand is MinFlow in the units of the flow graph.
const demand = 1 << 44

// New returns the evaluator of a network, with nothing down.
func New(net *network.Network) *Evaluator {
	links, nodes := len(net.Links), len(net.Nodes)
	e := &Evaluator{
		Down: make([]bool, links+nodes), Criterion: net.Criterion(), net: net, arcs: make([][]arc, nodes), terminal: make([]bool, nodes),
		hops: make([]int, nodes), via: make([]arc, nodes), enough: make([]bool, nodes), chosen: make([]bool, links+nodes), traced: make([]bool, nodes),
	}
	for i, l := range net.Links {
		e.arcs[l.From] = append(e.arcs[l.From], arc{int32(i), l.To})
		if !l.OneWay {
			e.arcs[l.To] = append(e.arcs[l.To], arc{int32(i), l.From})
		}
	}
	for _, v := range e.Terminals {
		e.terminal[v] = true
	}
	if e.MinFlow > 0 {
		e.flows = flow.New(net, make([]int64, links+nodes))
		for i := range links + nodes {
			e.capacity = append(e.capacity, demand)
			if i < links {
				e.capacity[i] = int64(math.Ceil(demand * min(1, net.Links[i].Carries()/e.MinFlow)))
			}
		}
	}
	return e
}

// Work returns roughly how many arcs have been looked at so far.
func (e *Evaluator) Work() int {
	if e.flows != nil {
		return e.work + e.flows.Work
	}
	return e.work
}

// Up reports whether the network is up.
func (e *Evaluator) Up() bool {
	e.work += 3 * len(e.Down)
	for v := range e.hops {
		e.hops[v] = -1
	}
	if e.MinCount == 0 && e.MinWeight == 0 {
		e.forget()
		return true
	}
	if !e.AnyComponent {
		return e.serves(e.Sources)
	}
	for i, v := range e.Terminals {
		if e.hops[v] < 0 && e.serves(e.Terminals[i:i+1]) {
			return true
		}
	}
	return false
}

// Witness returns, after Up has said yes, elements that keep the network up
// whatever else fails. The slice is valid until Up is called again.
func (e *Evaluator) Witness() []int { return e.witness }

// serves reports whether enough terminals are served from these sources. It
// takes the nearest first, and stops when it has enough.
func (e *Evaluator) serves(sources []int) bool {
	e.forget()
	e.search(sources)
	if e.flows != nil {
		e.prepareFlows()
	}
	count, weight := 0, 0.0
	for _, v := range e.order {
		if !e.terminal[v] || e.flows != nil && !e.supply(v) {
			continue
		}
		if e.flows == nil || e.MaxHops > 0 || e.hops[v] == 0 {
			e.choosePath(v)
		}
		count, weight = count+1, weight+e.net.Nodes[v].Weight
		if count >= e.MinCount && weight >= e.MinWeight {
			return true
		}
	}
	return false
}

func (e *Evaluator) node(v int32) int { return len(e.net.Links) + int(v) }

// search goes breadth first from the working sources, as far as the limit.
func (e *Evaluator) search(sources []int) {
	e.order = e.order[:0]
	reach := func(v int32, hops int, via arc) {
		if e.hops[v] < 0 && !e.Down[e.node(v)] {
			e.hops[v], e.via[v], e.order = hops, via, append(e.order, v)
		}
	}
	for _, v := range sources {
		reach(int32(v), 0, arc{})
	}
	for head := 0; head < len(e.order); head++ {
		v := e.order[head]
		if e.MaxHops > 0 && e.hops[v] == e.MaxHops {
			break
		}
		for _, a := range e.arcs[v] {
			if !e.Down[a.link] {
				reach(a.node, e.hops[v]+1, arc{a.link, v})
			}
		}
	}
}

func (e *Evaluator) prepareFlows() {
	for i, down := range e.Down {
		e.flows.Capacity[i] = e.capacity[i]
		if down {
			e.flows.Capacity[i] = 0
		}
	}
	for v, hops := range e.hops {
		e.enough[v] = hops == 0
	}
}

// supply reports whether a node gets enough flow. One that does may then supply
// others, since every cut that parts it from the sources can carry enough.
func (e *Evaluator) supply(v int32) bool {
	if e.enough[v] {
		return true
	}
	if e.flows.Max(int(v), func(u int) bool { return e.enough[u] }, demand) < demand {
		return false
	}
	e.enough[v] = true
	e.flows.Carriers(e.choose)
	e.choose(e.node(v))
	return true
}

func (e *Evaluator) choosePath(v int32) {
	for ; !e.traced[v]; v = e.via[v].node {
		e.traced[v] = true
		e.choose(e.node(v))
		if e.hops[v] == 0 {
			return
		}
		e.choose(int(e.via[v].link))
	}
}

func (e *Evaluator) choose(element int) {
	if !e.chosen[element] {
		e.chosen[element], e.witness = true, append(e.witness, element)
	}
}

func (e *Evaluator) forget() {
	for _, element := range e.witness {
		e.chosen[element] = false
		if v := element - len(e.net.Links); v >= 0 {
			e.traced[v] = false
		}
	}
	e.witness = e.witness[:0]
}

// WithoutQuorum returns a shallow copy of the network that needs all its terminals.
func WithoutQuorum(net *network.Network) *network.Network {
	all := *net
	all.Requirements.AtLeast, all.Requirements.AtLeastShare = 0, 0
	return &all
}

// Serving returns a shallow copy of the network that is up while one node is served.
func Serving(net *network.Network, node int) *network.Network {
	alone := WithoutQuorum(net)
	alone.Terminals = []int{node}
	return alone
}
