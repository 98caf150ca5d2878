package region

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"dessim.example/dessim.git/internal/reroute"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
	"dessim.example/dessim.git/sim"
)

const maxRandomDemands = 2_000_000

// traffic is a scenario's [demands] table, or its network file's demands.
// Amounts and capacities are whole numbers of a common, tiny unit.
type traffic struct {
	at config.Value
	// listed is nil if the demands are random: count ordered pairs of ends.
	listed []reroute.Demand
	count  int
	ends   []int32
	// sets is how many random sets are drawn; 0 for as many as are needed.
	sets int64
	// unit is the amount of a random demand, and offered that of them all.
	unit, offered int64
	graph         func() *reroute.Graph
}

func (tr *traffic) random() bool { return tr.listed == nil }

func readTraffic(p *study.Point, t config.Value) *traffic {
	tr, demands := &traffic{at: t}, p.Network.Demands
	switch {
	case t.Has("list"):
		t.Refuse("beside demands.list", "share", "sets")
		demands = readList(p, t.Get("list"))
	case t.Has("share"):
		demands = nil
		tr.readShare(p, t)
	case len(demands) == 0:
		t.Fail("[demands] has no list or share, and the network has no demands of its own", "add list = [[from, to, amount]], or a share of all pairs, such as share = 0.25")
	default:
		t.Refuse("without demands.share", "sets")
	}
	capacity := math.Inf(1)
	if v := t.Get("capacity"); v.Present() && !v.Is("inf") {
		capacity = v.NonNegative()
	}
	if t.Err() == nil {
		tr.measureOut(p.Network, demands, capacity)
	}
	return tr
}

func readList(p *study.Point, v config.Value) (demands []network.Demand) {
	source := topology.Of(p)
	for _, item := range v.List() {
		entry := item.Tuple("[from, to, amount]")
		d := network.Demand{From: source.Node(entry[0]), To: source.Node(entry[1]), Amount: entry[2].Positive()}
		if d.From == d.To {
			item.Invalid("is from a node to itself", "name two different nodes")
		}
		demands = append(demands, d)
	}
	if len(demands) == 0 {
		v.Invalid("is empty, so the network carries nothing", "add a demand, as in [[from, to, amount]]")
	}
	return demands
}

func (tr *traffic) readShare(p *study.Point, t config.Value) {
	for v := range p.Network.Nodes {
		if !slices.Contains(p.Candidates, world.Node(v)) {
			tr.ends = append(tr.ends, int32(v))
		}
	}
	share, pairs := t.Get("share"), len(tr.ends)*(len(tr.ends)-1)
	// The nudge keeps a share of 0.29 of 100 pairs from coming to 28.
	tr.count = int(share.Probability() * float64(pairs) * (1 + 1e-15))
	if tr.count == 0 {
		share.Invalid(fmt.Sprintf("of %d ordered pairs is no demand, so the network carries nothing", pairs), "raise it")
	} else if tr.count > maxRandomDemands {
		share.Invalid(fmt.Sprintf("makes %d demands, over the limit of %d", tr.count, maxRandomDemands), "lower it")
	}
	tr.sets = t.Get("sets").Int64In(1, math.MaxInt32)
}

// measureOut turns amounts into whole numbers, so that sums and ties are
// exact. The unit is the power of ten that gives the total 15 digits.
func (tr *traffic) measureOut(net *network.Network, demands []network.Demand, capacity float64) {
	total := float64(tr.count)
	for _, d := range demands {
		total += d.Amount
	}
	if total < 1e-100 || total > 1e100 {
		tr.at.Fail(fmt.Sprintf("the demands come to %g", total), "state them, and the capacities, in a more convenient unit")
		return
	}
	scale := math.Pow10(14 - int(math.Floor(math.Log10(total))))
	whole := func(amount float64) int64 { return int64(math.Ceil(min(amount, 2*total)*scale - 0.5)) }
	tr.unit = whole(1)
	tr.offered = tr.unit * int64(tr.count)
	for _, d := range demands {
		amount := max(1, whole(d.Amount))
		tr.listed, tr.offered = append(tr.listed, reroute.Demand{From: int32(d.From), To: int32(d.To), Amount: amount}), tr.offered+amount
	}
	tr.graph = sync.OnceValue(func() *reroute.Graph {
		capacities := slices.Repeat([]int64{whole(capacity)}, len(net.Links))
		for i, l := range net.Links {
			if l.Capacity > 0 {
				capacities[i] = max(1, whole(l.Capacity))
			}
		}
		return reroute.NewGraph(net, capacities)
	})
}

// draw appends a random set: the start of a shuffle of all ordered pairs. Only
// the entries that the shuffle has moved are kept, in moved.
func (tr *traffic) draw(demands []reroute.Demand, moved map[int]int, random *sim.Stream) []reroute.Demand {
	clear(moved)
	others := len(tr.ends) - 1
	for i := range tr.count {
		j := i + random.IntN(len(tr.ends)*others-i)
		pair := j + moved[j]
		moved[j] = i + moved[i] - j
		from := pair / others
		to := (from + 1 + pair%others) % len(tr.ends)
		demands = append(demands, reroute.Demand{From: tr.ends[from], To: tr.ends[to], Amount: tr.unit})
	}
	return demands
}

// unroutable says why the point has no one intact network to compare with, or
// why that carries nothing.
func (tr *traffic) unroutable(p *study.Point) *study.Refusal {
	why := roaming(p)
	if why == "" && p.Traits().Rewires {
		why = "links come and go"
	}
	switch {
	case why != "":
		return &study.Refusal{
			Problem: "compares traffic with that of one intact network, and there is none: " + why,
			Remedy:  "give the nodes fixed positions (network.placement_seed fixes random ones), and no [mobility]",
		}
	case !tr.random() && !tr.graph().NewRouter().CarriesAny(tr.listed):
		return &study.Refusal{Problem: "has nothing to lose: the intact network carries nothing", Remedy: carriesNothing}
	}
	return nil
}

const carriesNothing = "check that links with a capacity above 0 join the ends of some demand"
