package region

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/region"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
	"dessim.example/dessim.git/sim"
)

const maxRandomDemands = 2_000_000

// traffic is a scenario's [demands] table, or its network file's demands.
type traffic struct {
	region.Demands
	*region.Traffic
	at config.Value
	// sets is how many random sets are drawn; 0 for as many as are needed.
	sets int64
	// declined says why there is no Traffic, if the router cannot take the network.
	declined error
}

func (tr *traffic) random() bool { return tr.Random > 0 }

func readTraffic(p *study.Point, t config.Value) *traffic {
	tr := &traffic{at: t, Demands: region.Demands{List: p.Network.Demands, Capacity: math.Inf(1)}}
	switch {
	case t.Has("list"):
		t.Refuse("beside demands.list", "share", "sets")
		tr.List = readList(p, t.Get("list"))
	case t.Has("share"):
		tr.List = nil
		tr.readShare(p, t)
	case len(tr.List) == 0:
		t.Fail("[demands] has no list or share, and the network has no demands of its own", "add list = [[from, to, amount]], or a share of all pairs, such as share = 0.25")
	default:
		t.Refuse("without demands.share", "sets")
	}
	if v := t.Get("capacity"); v.Present() && !v.Is("inf") {
		tr.Capacity = v.NonNegative()
	}
	var err error
	tr.Traffic, err = region.NewTraffic(p.Network, tr.Demands)
	switch {
	case errors.Is(err, errors.ErrUnsupported):
		tr.declined = err
	case err != nil: // all else has been checked above
		t.Fail(err.Error(), "state them, and the capacities, in a more convenient unit")
	default:
		tr.checkCapacities(p.Network)
	}
	return tr
}

// checkCapacities refuses one that is lost in the 15 digits to which traffic is held.
func (tr *traffic) checkCapacities(net *network.Network) {
	i := slices.IndexFunc(net.Links, func(l network.Link) bool { return l.Capacity > 0 && l.Capacity < 1e-15*tr.Offered() })
	if i >= 0 {
		tr.at.Fail(fmt.Sprintf("link %s has a capacity of %g, too small to count beside demands of %g", net.LinkIDs()[i], net.Links[i].Capacity, tr.Offered()), "raise it, or remove the link")
	}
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
			tr.Ends = append(tr.Ends, v)
		}
	}
	share, pairs := t.Get("share"), len(tr.Ends)*(len(tr.Ends)-1)
	// The nudge keeps a share of 0.29 of 100 pairs from coming to 28.
	tr.Random = int(share.Probability() * float64(pairs) * (1 + 1e-15))
	if tr.Random == 0 {
		share.Invalid(fmt.Sprintf("of %d ordered pairs is no demand, so the network carries nothing", pairs), "raise it")
	} else if tr.Random > maxRandomDemands {
		share.Invalid(fmt.Sprintf("makes %d demands, over the limit of %d", tr.Random, maxRandomDemands), "lower it")
	}
	tr.sets = t.Get("sets").Int64In(1, math.MaxInt32)
}

// begin starts a router's replication, on a new demand set if those are random.
func (tr *traffic) begin(r *region.Router, seeds sim.Seeds, spend func(events int64) bool) error {
	r.Spend = spend
	if !tr.random() {
		return r.Begin(nil)
	}
	spend(int64(tr.Random))
	if r.Begin(new(seeds.Stream("demands", 0))) != nil {
		return tr.at.Get("share").Mistake("the intact network carries nothing of one of the random demand sets", "raise demands.share, and "+carriesNothing)
	}
	return nil
}

// unroutable says why the point has no one intact network to compare with, or
// why that carries nothing.
func (tr *traffic) unroutable(p *study.Point) *study.Refusal {
	why := roaming(p)
	if why == "" && p.Traits().Rewires {
		why = "links come and go"
	}
	switch {
	case tr.declined != nil:
		remedy := cmp.Or(study.When(p.Network.Features()&network.OneWayLinks != 0, "make the links two-way"), "leave out either that or the demands")
		return &study.Refusal{Problem: "cannot be worked out: " + tr.declined.Error(), Remedy: remedy}
	case why != "":
		return &study.Refusal{
			Problem: "compares traffic with that of one intact network, and there is none: " + why,
			Remedy:  "give the nodes fixed positions (network.placement_seed fixes random ones), and no [mobility]",
		}
	case tr.Blocked():
		return &study.Refusal{Problem: "has nothing to lose: the intact network carries nothing", Remedy: carriesNothing}
	}
	return nil
}

const carriesNothing = "check that links with a capacity above 0 join the ends of some demand"
