// Package witness simulates when a large network with few terminals is up, with
// clocks on a witness only: a path from each terminal while it is up, and a cut
// while it is down. Until a part of the witness changes, the verdict stands.
//
// Any other part is drawn when a search looks at it, from its state and the time
// since it was last seen. That is exact because the parts are independent and
// exponential: what is looked at depends only on what has been seen, so the rest
// still move as their own Markov chains.
package witness

import (
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"dessim.example/dessim.git/models/network"
)

// supported lists the features that the network may have. An exponential part
// forgets its age.
const supported = network.FailingNodes | network.Gateways | network.SharedRisks | network.Ages

// Each path has a record for every node. These limits bound that memory, and
// the paths that one failure has to be looked for in.
const mostPaths, mostRecords = 32, 8 << 20

var errManyTerminals = errors.New("a witness does not cover so many terminals")

// A Network is laid out for searches. Workers may share it.
//
// Its parts are numbered: the nodes, then the links, then the groups.
type Network struct {
	net                *network.Network
	sources, terminals []int32
	// distance is the hops from each node to a source with everything up, or
	// farthest, which is more than any, if there is no way.
	distance []int32
	farthest int32
	// The arcs from node v are arcs[from[v]:from[v+1]], those towards a source first.
	from []int32
	arcs []arc

	lawOf []int32 // by part; law 0 never fails
	laws  []law
	// ceilings has the greatest rate of each class.
	ceilings []float64
	// groupsOf lists the groups of each node and link, and is nil if there are none.
	groupsOf [][]int32
	// onlyLinks says that no node or group fails.
	onlyLinks bool
	// eventRate is how often some part changes, in the long run.
	eventRate float64
	// spare is the pilot's simulation, whose memory the first world takes over.
	spare atomic.Pointer[simulation]
}

type arc struct{ head, link int32 }

// A law's arrays are by state: how fast a part leaves it, its share of the long
// run, and the class of that rate. The rates of a class are within a factor of two.
type law struct {
	rate, share [2]float64
	class       [2]int32
}

// The states of a part.
const up, down = 0, 1

// layOut lays a network out, or says why a witness cannot serve it.
func layOut(net *network.Network) (*Network, error) {
	if len(net.Terminals) > mostPaths || len(net.Terminals)*len(net.Nodes) > mostRecords {
		return nil, errManyTerminals
	}
	if err := net.Within(supported, "a witness"); err != nil {
		return nil, err
	}
	n, criterion := &Network{net: net, onlyLinks: net.Features()&(network.FailingNodes|network.SharedRisks) == 0}, net.Criterion()
	for _, v := range criterion.Sources {
		n.sources = append(n.sources, int32(v))
	}
	for i, v := range criterion.Terminals {
		// Every other terminal's path ends at a first one that is the source.
		if i > 0 || criterion.FromGateways || len(criterion.Terminals) == 1 {
			n.terminals = append(n.terminals, int32(v))
		}
	}
	n.join()
	n.measure()
	n.addLaws()
	return n, nil
}

func (n *Network) nodes() int32 { return int32(len(n.net.Nodes)) }

func (n *Network) around(v int32) []arc { return n.arcs[n.from[v]:n.from[v+1]] }

func (n *Network) join() {
	next := make([]int32, n.nodes()+2)
	for i := range n.net.Links {
		next[n.net.Links[i].From+2]++
		next[n.net.Links[i].To+2]++
	}
	for v := 2; v < len(next); v++ {
		next[v] += next[v-1]
	}
	n.arcs = make([]arc, 2*len(n.net.Links))
	for i := range n.net.Links {
		l := &n.net.Links[i]
		for _, ends := range [...][2]int32{{l.From, l.To}, {l.To, l.From}} {
			n.arcs[next[ends[0]+1]] = arc{ends[1], n.nodes() + int32(i)}
			next[ends[0]+1]++
		}
	}
	n.from = next[:n.nodes()+1]
}

// measure finds the distances, and sorts each node's arcs by them.
func (n *Network) measure() {
	n.distance = slices.Repeat([]int32{-1}, int(n.nodes()))
	queue := slices.Grow(slices.Clone(n.sources), int(n.nodes()))
	for _, v := range queue {
		n.distance[v] = 0
	}
	for i := 0; i < len(queue); i++ {
		n.farthest = n.distance[queue[i]] + 1
		for _, a := range n.around(queue[i]) {
			if n.distance[a.head] < 0 {
				n.distance[a.head], queue = n.farthest, append(queue, a.head)
			}
		}
	}
	for v := range n.distance {
		if n.distance[v] < 0 {
			n.distance[v] = n.farthest
		}
	}
	for v := range n.nodes() {
		slices.SortStableFunc(n.around(v), func(a, b arc) int { return int(n.distance[a.head] - n.distance[b.head]) })
	}
}

func (n *Network) addLaws() {
	net, known, classes := n.net, map[*network.Law]int32{nil: 0}, map[int]int32{}
	n.laws, n.lawOf = make([]law, 1), make([]int32, 0, len(net.Nodes)+len(net.Links)+len(net.Groups))
	var last *network.Law
	var index int32
	add := func(stated *network.Law) {
		if stated != last {
			if _, seen := known[stated]; !seen {
				known[stated], n.laws = int32(len(n.laws)), append(n.laws, n.newLaw(stated, classes))
			}
			last, index = stated, known[stated]
		}
		n.lawOf = append(n.lawOf, index)
		n.eventRate += 2 * n.laws[index].share[down] * n.laws[index].rate[down]
	}
	for v := range net.Nodes {
		add(net.Nodes[v].Law)
	}
	for i := range net.Links {
		add(net.Links[i].Law)
	}
	for _, g := range net.Groups {
		part := int32(len(n.lawOf))
		add(g.Law)
		if n.groupsOf == nil {
			n.groupsOf = make([][]int32, len(net.Nodes)+len(net.Links))
		}
		for _, v := range g.Nodes {
			n.groupsOf[v] = append(n.groupsOf[v], part)
		}
		for _, i := range g.Links {
			n.groupsOf[len(net.Nodes)+i] = append(n.groupsOf[len(net.Nodes)+i], part)
		}
	}
}

func (n *Network) newLaw(stated *network.Law, classes map[int]int32) law {
	life, repair := stated.Life.Mean, stated.Repair.Mean
	l := law{rate: [2]float64{up: 1 / life, down: 1 / repair}, share: [2]float64{up: life / (life + repair), down: repair / (life + repair)}}
	for state, rate := range l.rate {
		class, known := classes[math.Ilogb(rate)]
		if !known {
			class = int32(len(n.ceilings))
			classes[math.Ilogb(rate)], n.ceilings = class, append(n.ceilings, 0)
		}
		l.class[state], n.ceilings[class] = class, max(n.ceilings[class], rate)
	}
	return l
}
