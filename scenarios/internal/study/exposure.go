package study

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// An Exposure says in what visits a point's downtime comes, for the [Risks] of
// an experiment. It goes by the laws and by the rare-event search for likely
// cuts, and never by the analytic side. It belongs to one goroutine.
type Exposure struct {
	p    *Point
	span renewal.Span

	suspects func() *suspects
	// findCuts returns nil if the cuts of a node, or of the network, are not known.
	findCuts func(node int) *rare.Cuts
	censuses map[*Users]*rare.Census
	reaches  map[*Users]*renewal.Spectrum
}

// Users are nodes whose times without service are averaged, with weights that
// sum to 1. Nil stands for the network as a whole.
type Users struct {
	Nodes   []int
	Weights []float64
}

const (
	wholeNetwork = -1
	// searchEvents bounds an exposure's searches to about a second. Beyond it
	// the intervals allow for every part, and are only wider.
	searchEvents = 20_000_000
	// briefSearchEvents is for a run that turns rare-event methods off.
	briefSearchEvents = searchEvents / 20
)

// NewExposure returns the exposure of replications that average over a span.
// It does its work when asked, while ctx lasts.
func NewExposure(ctx context.Context, p *Point, span renewal.Span) *Exposure {
	x := &Exposure{p: p, span: span, censuses: map[*Users]*rare.Census{}, reaches: map[*Users]*renewal.Spectrum{}}
	x.suspects = sync.OnceValue(func() *suspects { return suspectsOf(p, span) })
	describable, known := sync.OnceValue(p.describable), map[int]*rare.Cuts{}
	x.findCuts = func(node int) *rare.Cuts {
		net, budget := describable(), x.searchBudget()
		if _, tried := known[node]; tried || net == nil || rare.LeastEvents(net) > budget {
			return known[node]
		}
		if node != wholeNetwork {
			net, budget = Serving(net, node), budget/int64(len(net.Nodes))
		}
		find := rare.FindCuts
		if len(net.Maintenance) > 0 && !span.FromAllUp {
			find = rare.FindMaintainedCuts
		}
		known[node], _ = find(ctx, net, sim.Seeds{Seed: uint64(p.Seed)}.Derive("exposure"), budget)
		return known[node]
	}
	return x
}

// Length returns that of a replication.
func (x *Exposure) Length() float64 { return x.span.Length }

// Serving returns a network that is up while one of net's nodes is served.
func Serving(net *network.Network, node int) *network.Network {
	one := *net
	one.Terminals, one.Requirements.AtLeast, one.Requirements.AtLeastShare = []int{node}, 0, 0
	return &one
}

// describable returns the network of all the processes that one can describe,
// or nil if its cuts would not be the point's.
func (p *Point) describable() *network.Network {
	if p.Traits().Rewires {
		return nil
	}
	q := p.Again()
	q.Processes = slices.DeleteFunc(slices.Clone(p.Processes), func(q Process) bool { return q.Account == Opaque })
	if net := q.Described().Network; net != nil {
		return renewal.Lengthened(net)
	}
	return nil
}

// SearchesNodes reports whether the cuts of every node may be within reach.
func (x *Exposure) SearchesNodes() bool {
	net := x.p.Network
	return rare.LeastEvents(net)*int64(len(net.Nodes)) <= x.searchBudget()
}

func (x *Exposure) searchBudget() int64 {
	if x.p.Run.RareEvents == "off" {
		return briefSearchEvents
	}
	return searchEvents
}

// Census returns that of the users' likely cuts, or nil if they are not known.
func (x *Exposure) Census(users *Users) *rare.Census {
	if census, tried := x.censuses[users]; tried || users != nil && !x.SearchesNodes() {
		return census
	}
	x.censuses[users] = nil
	nodes, weights := []int{wholeNetwork}, []float64{1}
	if users != nil {
		nodes, weights = users.Nodes, users.Weights
	}
	lists := make([]*rare.Cuts, len(nodes))
	for i, node := range nodes {
		lists[i] = x.findCuts(node)
		if lists[i] == nil {
			return nil
		}
	}
	x.censuses[users] = rare.TakeCensus(x.span, lists, weights)
	return x.censuses[users]
}

// Downtime returns the causes of the users' downtime, in shares of a replication.
// Without the cuts, any part or process may be one.
func (x *Exposure) Downtime(users *Users, sharp bool) []Cause {
	s := x.suspects()
	causes := []Cause{{&s.seldomUp, -1, true}, {&s.inPhaseDown, 1, true}}
	if sharp && x.Census(users) != nil {
		return append(causes, Cause{&x.Census(users).Downtime, 1, false}, Cause{&s.opaque, 1, true}, Cause{&s.parts, s.opaqueShare, true})
	}
	return append(causes, Cause{x.reach(users), 1, true}, Cause{&s.processes, 1, true})
}

// Failures returns the causes of bursts of outages, in their numbers. Without
// the cuts, every failure during a spell may be one.
func (x *Exposure) Failures(sharp bool) []Cause {
	s := x.suspects()
	causes := []Cause{{&s.seldomUp, s.failures, true}, {&s.inPhase, 1, true}}
	if sharp && x.Census(nil) != nil {
		return append(causes, Cause{&x.Census(nil).Failures, 1, false}, Cause{&s.opaque, s.failures, true}, Cause{&s.parts, s.opaqueFailures, true})
	}
	return append(causes, Cause{&s.parts, s.failures, true}, Cause{&s.processes, s.failures, true})
}

// Lulls returns the risks that a part's lifetime is now and then so long that
// its failures, and what comes of them, are missing from a replication, and
// that a rare placement or the like spares a replication altogether.
func (x *Exposure) Lulls() []Risk {
	s := x.suspects()
	spared := Risk{Cause{&s.throughout, 1, true}, Effect{Clears: 1}}
	return append(Effect{Scales: 1}.EitherWay(Cause{&s.lulls, 1, false}), spared)
}

// AnyRisks returns those of rows that may depend on any part in any way.
func AnyRisks(p *Point, span renewal.Span) Risks {
	x := NewExposure(context.Background(), p, span) // it never searches
	return func(r *Row, _ bool) []Risk { return append(anyEffect(r, x.Downtime(nil, false)...), x.Lulls()...) }
}

// reach returns the parts' spells, each with the most of the users that it can harm.
func (x *Exposure) reach(users *Users) *renewal.Spectrum {
	if users == nil || len(users.Nodes) == 1 {
		return &x.suspects().parts
	}
	if x.reaches[users] == nil {
		x.reaches[users] = &spellsOf(x.p, x.span, users.harms(x.p)).parts
	}
	return x.reaches[users]
}

// WorstErrors bound the relative half-widths that so many replications would
// give a downtime and a number of outages, from the means of a pilot of so many.
// At worst all of it comes in the slowest spells, and the variance of a compound
// Poisson sum is its mean times the size of the visit that a unit of it falls in.
func (x *Exposure) WorstErrors(replications, piloted, down, outages float64) (ofDown, ofOutages float64) {
	s, z := x.suspects(), mathext.NormalQuantile((1+x.p.Run.Confidence)/2)
	relative := func(mean, size float64) float64 {
		// The pilot may owe such a visit to luck, and one that is a few times the mean.
		luck := -math.Log((1-x.p.Run.Confidence)/2) * size / piloted
		return z * math.Sqrt(size/(replications*max(0, mean-luck)))
	}
	return relative(down, s.slowest), relative(outages, 1+s.slowest*s.failures)
}

// Slowest returns the greatest share of a replication for which one state of a
// part, down or up, may decide what is seen.
func (x *Exposure) Slowest() float64 {
	if x.span.Length == 0 {
		return 0.5 // one snapshot has the variance p
	}
	slowest := x.suspects().slowest
	for _, law := range renewal.Laws(x.p.Network) {
		if renewal.Timed(law) && law.Repair != nil && duration.HeavyTailed(law.Life) {
			// Its long lives change how often it fails, and so its own share of the time down.
			slowest = max(slowest, duration.Variance(law.Life)/law.Life.Mean*duration.DownShare(law)/x.span.Length)
		}
	}
	return slowest
}

// HalfWidth returns about what so many replications would give the mean of some visits.
func (x *Exposure) HalfWidth(visits *renewal.Spectrum, replications float64) float64 {
	return renewal.Shortfall(visits.Jumps(replications), 0, (1-x.p.Run.Confidence)/2) / replications
}

// ExposuresUntil returns a function that gives the exposure of the time from the
// point's start to at least t, and at most twice that and the horizon.
func ExposuresUntil(ctx context.Context, p *Point, horizon float64) func(t float64) *Exposure {
	known := map[float64]*Exposure{}
	return func(t float64) *Exposure {
		length := horizon
		for t > 0 && length/2 >= t {
			length /= 2
		}
		if known[length] == nil {
			known[length] = NewExposure(ctx, p, renewal.Span{Length: length, FromAllUp: !p.Run.Stationary})
		}
		return known[length]
	}
}
