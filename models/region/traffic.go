package region

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"dessim.example/dessim.git/models/internal/reroute"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// Demands describe what a network is asked to carry: a List, or a Random set.
type Demands struct {
	// List is routed in order.
	List []network.Demand
	// Random is how many different ordered pairs of Ends, which are nodes, are
	// drawn to send one unit each.
	Random int
	Ends   []int
	// Capacity is that of each direction of a link that has none of its own.
	// It may be +Inf.
	Capacity float64
}

// Traffic is demands on a network's listed links.
type Traffic struct {
	// listed is nil if the demands are count random pairs of ends.
	listed []reroute.Demand
	count  int
	ends   []int
	// Amounts and capacities are whole numbers of 1/scale, so that sums and ties
	// are exact. unit is that of a random demand, and offered that of them all.
	scale         float64
	unit, offered int64
	graph         func() *reroute.Graph
}

// routedFeatures only decide which parts are down, or when the network is up.
// The router takes every link to go both ways.
const routedFeatures = network.FailingNodes | network.Gateways | network.SharedRisks | network.Holdup | network.Crews |
	network.BareAvailability | network.Unrepaired | network.GeneralLaws | network.Ages | network.AnyCriterion&^network.OneWayLinks |
	network.Travel | network.Priorities | network.ImperfectCoverage | network.MinimalRepair | network.PlannedOutages | network.PlannedRenewal

func (d Demands) check(nodes int) error {
	stray := func(v int) bool { return v < 0 || v >= nodes }
	wrong := func(d network.Demand) bool { return stray(d.From) || stray(d.To) || d.From == d.To || !(d.Amount >= 0) }
	switch {
	case (len(d.List) > 0) == (d.Random != 0):
		return errors.New("region: give either a List of demands or a Random number of them")
	case slices.ContainsFunc(d.List, wrong):
		return errors.New("region: a demand needs two different nodes of the network, and an Amount that is not negative")
	case d.Random < 0 || d.Random > len(d.Ends)*(len(d.Ends)-1):
		return errors.New("region: Random must be from 1 to the number of ordered pairs of Ends")
	case slices.ContainsFunc(d.Ends, stray) || len(slices.Compact(slices.Sorted(slices.Values(d.Ends)))) < len(d.Ends):
		return errors.New("region: Ends must be different nodes of the network")
	case !(d.Capacity >= 0):
		return errors.New("region: Capacity must be 0 or more")
	}
	return nil
}

// NewTraffic checks the demands, and returns their traffic. Amounts are held to
// 15 digits of their total, which must be from 1e-100 to 1e100.
func NewTraffic(net *network.Network, d Demands) (*Traffic, error) {
	if err := cmp.Or(d.check(len(net.Nodes)), net.Within(routedFeatures, "the routing of demands")); err != nil {
		return nil, err
	}
	total := float64(d.Random)
	for _, demand := range d.List {
		total += demand.Amount
	}
	if total < 1e-100 || total > 1e100 {
		return nil, fmt.Errorf("the demands come to %g", total)
	}
	t := &Traffic{count: d.Random, ends: slices.Clone(d.Ends), scale: math.Pow10(14 - int(math.Floor(math.Log10(total))))}
	whole := func(amount float64) int64 { return int64(math.Ceil(min(amount, 2*total)*t.scale - 0.5)) }
	t.unit = whole(1)
	t.offered = t.unit * int64(t.count)
	for _, demand := range d.List {
		amount := max(1, whole(demand.Amount))
		t.listed = append(t.listed, reroute.Demand{From: int32(demand.From), To: int32(demand.To), Amount: amount})
		t.offered += amount
	}
	t.graph = sync.OnceValue(func() *reroute.Graph {
		capacities := slices.Repeat([]int64{whole(d.Capacity)}, len(net.Links))
		for i, l := range net.Links {
			if l.Capacity > 0 {
				capacities[i] = max(1, whole(l.Capacity))
			}
		}
		return reroute.NewGraph(net, capacities)
	})
	return t, nil
}

// Offered returns the total amount of the demands.
func (t *Traffic) Offered() float64 { return float64(t.offered) / t.scale }

// Ample reports whether every link could carry all the demands at once, so that
// only connectivity decides how much is delivered.
func (t *Traffic) Ample() bool { return t.graph().Ample(t.offered) }

// Blocked reports whether the demands are listed and the intact network carries
// none of them. It routes nothing.
func (t *Traffic) Blocked() bool {
	return t.listed != nil && !t.graph().NewRouter().CarriesAny(t.listed)
}

// draw appends a random set: the start of a Fisher–Yates shuffle of all ordered
// pairs. Only the entries that the shuffle has moved are kept, in moved.
func (t *Traffic) draw(demands []reroute.Demand, moved map[int]int, random *sim.Stream) []reroute.Demand {
	clear(moved)
	others := len(t.ends) - 1
	for i := range t.count {
		j := i + random.IntN(len(t.ends)*others-i)
		pair := j + moved[j]
		moved[j] = i + moved[i] - j
		from := pair / others
		to := (from + 1 + pair%others) % len(t.ends)
		demands = append(demands, reroute.Demand{From: int32(t.ends[from]), To: int32(t.ends[to]), Amount: t.unit})
	}
	return demands
}
