package mission

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/models/mission"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/radio"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// settings is a scenario's [mission] table, with what it needs of the others.
type settings struct {
	mission.Options
	table config.Value
	// slots is how many the reservation holds.
	slots int64
	// assumed is assumptions = "analytic", and walks is hop_law = "walks".
	assumed, walks bool
	fractiles      []float64
}

const (
	maxPackets   = 1_000_000
	maxSlots     = 1e12
	latestStart  = 1e10 // slots
	maxFractiles = 1000
	// practicallyNever is the chance of a path below which a mission is refused.
	practicallyNever = 1e-5
)

// time returns when a number of slots have passed.
func (s *settings) time(slots int64) float64 { return float64(slots) * s.HopTime }

func read(p *study.Point) {
	t := p.Root.Get("mission").Keys()
	if !t.Present() {
		return
	}
	s := &settings{
		table: t,
		Options: mission.Options{
			Packets:             t.Need("packets").Int64In(1, maxPackets),
			HopTime:             t.Need("hop_time").PositiveDuration(),
			Reservation:         t.Need("reservation").PositiveDuration(),
			Start:               t.Get("start").Duration(),
			MaxHops:             t.Need("max_hops").IntIn(1, math.MaxInt32),
			TransmitProbability: t.Need("transmit_probability").Probability(),
			PathLossExponent:    t.Need("path_loss_exponent").Between(1, 20),
			SIRThreshold:        t.Need("sir_threshold").Positive(),
		},
		assumed:   t.Get("assumptions").Choice() == "analytic",
		walks:     t.Get("hop_law").Choice() == "walks",
		fractiles: readFractiles(t.Get("fractiles")),
	}
	if r := study.Get[study.Radio](p); r != nil {
		s.Range = r.Range
	}
	for _, step := range []func(*study.Point){s.countSlots, s.findEnds, s.checkWorld, s.checkAssumptions, s.checkModel, s.checkReach} {
		if t.Err() == nil {
			step(p)
		}
	}
	study.Put(p, s)
	if !s.assumed {
		p.Activities = append(p.Activities, func(w *world.World) world.Process { return must(mission.New(w, s.Options)) })
	}
}

// must is for a mission like the one that [settings.checkModel] has made.
func must(m *mission.Mission, err error) *mission.Mission {
	if err != nil {
		panic(err)
	}
	return m
}

func readFractiles(v config.Value) (fractiles []float64) {
	if !v.Present() {
		return []float64{0.5, 0.9, 0.99}
	}
	for _, item := range v.List() {
		fractiles = append(fractiles, item.Fraction())
	}
	if len(fractiles) == 0 || len(fractiles) > maxFractiles {
		v.Invalid("must list from 1 to 1,000 fractiles", "write them as in [0.5, 0.99]")
	}
	slices.Sort(fractiles)
	return slices.Compact(fractiles)
}

func (s *settings) countSlots(*study.Point) {
	s.slots = s.SlotsBy(s.Reservation)
	if s.slots == maxSlots {
		s.table.Get("reservation").Invalid("is 10¹² times mission.hop_time or more", "shorten the reservation")
	}
	if s.Start > latestStart*s.HopTime {
		s.table.Get("start").Invalid("is over 10¹⁰ times mission.hop_time", "start sooner")
	}
}

func (s *settings) findEnds(p *study.Point) {
	net, named := p.Network, topology.Of(p).NamedTerminals()
	if named && len(net.Terminals) == 2 {
		s.Source, s.Target = net.Terminals[0], net.Terminals[1]
	} else {
		s.Source = slices.IndexFunc(net.Nodes, func(n network.Node) bool { return n.ID == "n1" })
		s.Target = slices.IndexFunc(net.Nodes, func(n network.Node) bool { return n.ID == "n2" })
		if s.Source < 0 || s.Target < 0 {
			s.table.Fail("[mission] has no source and target: network.terminals does not name two nodes, and there are no n1 and n2",
				"name two terminals, or give at least 2 random_nodes")
		} else if named {
			p.Note("network.terminals does not name exactly two nodes, so the mission runs from n1 to n2.")
		}
	}
	if len(net.Gateways) > 0 {
		p.Note("The mission runs between its own two ends, and takes a gateway for an ordinary node.")
	}
	if longest := len(net.Nodes) - 1; s.MaxHops > longest {
		s.MaxHops = longest
		if s.walks {
			p.Note("No path among %d nodes has more than %d hops, so the law of walks is cut off there.", longest+1, longest)
		}
	}
}

// checkWorld refuses what no mission can run over.
func (s *settings) checkWorld(p *study.Point) {
	switch r := study.Get[study.Radio](p); {
	case r == nil:
		s.table.Fail("[mission] needs a radio range, within which nodes interfere", `add [radio] with model = "disk" and a range`)
	case r.InRange != nil:
		radio.RefuseModel(p, "fades, and the signal and interference of [mission] depend on distance alone", `use model = "disk"`)
	case p.Network.Features()&network.OneWayLinks != 0:
		s.table.Fail("[mission] needs acknowledgements to come back, and some links are one-way", "make the links two-way")
	case p.Traits().Drawn:
		s.table.Fail("[mission] needs a clock to tell when its path breaks, and a bare availability has none", "give mttf and mttr in its place")
	}
	p.UseChannel(s.table, study.ChannelUser{Name: "[mission]"})
}

// checkModel refuses whatever else the model declines, such as a feature of the
// network that it does not list.
func (s *settings) checkModel(p *study.Point) {
	var err error
	if w := world.New(p.Network); s.assumed {
		_, err = mission.NewAssumed(w, s.Options, mission.Assumptions{Speed: speed(p), Walks: s.walks})
	} else {
		_, err = mission.New(w, s.Options)
	}
	if err != nil {
		s.table.Fail("[mission] cannot run on this network: "+strings.TrimPrefix(err.Error(), "mission: "), "change the network, or leave out [mission]")
	}
}

// checkReach refuses uniform nodes whose terminals would hardly ever be joined.
// Other networks come to light as they are simulated.
//
// The chance of a path is at most the expected number of paths, and at most
// the chance that the target is near enough for one.
func (s *settings) checkReach(p *study.Point) {
	if unevenness(p) != "" {
		return
	}
	disc := math.Pi * (s.Range / p.Network.Width) * (s.Range / p.Network.Height)
	paths, ofLength := 0.0, disc
	for hops := 1; hops <= s.MaxHops && paths < 1; hops++ {
		paths += ofLength
		ofLength *= float64(len(p.Network.Nodes)-1-hops) * disc
	}
	if chance := min(paths, disc*float64(s.MaxHops)*float64(s.MaxHops)); chance < practicallyNever {
		s.table.Report(s.unreachable(p, fmt.Sprintf("can practically never be within mission.max_hops of each other: the chance is at most %.2g", chance)))
	}
}

// unreachable returns the mistake that completes "the terminals ...".
func (s *settings) unreachable(p *study.Point, problem string) *config.Error {
	nodes := p.Network.Nodes
	return s.table.Get("max_hops").Mistake(
		fmt.Sprintf("the terminals %s and %s %s", nodes[s.Source].ID, nodes[s.Target].ID, problem),
		"raise radio.range or mission.max_hops, add nodes, or shrink the area")
}
