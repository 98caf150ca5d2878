package failure

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// spiky has most of its draws under 10⁻¹⁶ of its mean.
func spiky() *network.Dist {
	return &network.Dist{Family: network.Gamma, Shape: 0.01, Mean: 1}
}

func series(laws ...*network.Law) *network.Network {
	net := &network.Network{Nodes: make([]network.Node, len(laws)+1), Terminals: []int{0, len(laws)}}
	for i, law := range laws {
		net.Links = append(net.Links, network.Link{From: int32(i), To: int32(i + 1), Law: law})
	}
	return net
}

// outagesPer counts the network's outages for each failure of link 0.
func outagesPer(net *network.Network, o Options) (mean, stderr float64) {
	const runs = 40
	w, outages, failures, squares := failingWorld(net, o), 0.0, 0.0, 0.0
	w.WatchUp(func(up bool) {
		if !up {
			outages++
		}
	})
	w.WatchParts(func(p world.Part, held bool) {
		if held && p == world.Link(0) {
			failures++
		}
	})
	for i := range int64(runs) {
		w.Begin(sim.Seeds{Seed: 1, Replication: i}, true)
		outages, failures = 0, 0
		w.Run(math.Inf(1), 8000)
		mean, squares = mean+outages/failures/runs, squares+outages*outages/(failures*failures)/runs
	}
	return mean, math.Sqrt(max(0, squares-mean*mean) / (runs - 1))
}

func TestSpellsTooBriefForTheClockAreSeen(t *testing.T) {
	briefRepair, briefLife := &network.Law{Life: exponential(1), Repair: spiky()}, &network.Law{Life: spiky(), Repair: exponential(1)}
	group := parallel(nil)
	group.Groups = []network.Group{{Law: &network.Law{Life: spiky(), Repair: spiky()}, Links: []int{0}}}
	for _, c := range []struct {
		name string
		net  *network.Network
		o    Options
		want float64
	}{
		{"repairs", parallel(briefRepair), Options{}, 1},
		{"lives", parallel(briefLife), Options{}, 1},
		{"a group", group, Options{}, 1},
		// Either part fails as often, and finds the other up or down half of the time.
		{"in series", series(briefRepair, briefLife), Options{}, 1},
		{"in parallel", parallel(briefRepair, briefLife), Options{}, 1},
		{"superposed", parallel(Exponential(1, 1e-20)), Options{}, 1},
		{"exponential clocks", parallel(Exponential(1, 1e-20)), Options{PerPart: true}, 1},
		{"fixed", parallel(&network.Law{Life: fixed(1), Repair: fixed(1e-20)}), Options{}, 1},
	} {
		// The ends of a run can cost an outage, of some thousands.
		if got, stderr := outagesPer(c.net, c.o); !(math.Abs(got-c.want) < zLimit*stderr+2e-3 && stderr < 0.04) {
			t.Errorf("%s: %.4f ± %.4f outages for each failure, want %v", c.name, got, stderr, c.want)
		}
	}
}

// When a crew leaves one part for the next, a life races a repair. With one law
// for both, each wins half of the time, however brief they are.
func TestBriefSpellsEndInTheirTrueOrder(t *testing.T) {
	law := &network.Law{Life: spiky(), Repair: spiky()}
	net := series(law, law)
	net.Crews = 1
	w := failingWorld(net, Options{})
	var racing bool
	var races, repaired float64
	w.Trace(func(event string, _ world.Part, _ string) { racing = racing || event == "crew arrives" })
	w.WatchParts(func(world.Part, bool) {
		if racing {
			races++
		}
		racing = false
	})
	wasRace := 0.0
	w.WatchUp(func(up bool) {
		if up && races > wasRace {
			repaired++
		}
		wasRace = races
	})
	w.Begin(sim.Seeds{Seed: 1}, false)
	w.Run(math.Inf(1), 300_000)
	if limit := zLimit * 0.5 / math.Sqrt(races); !(math.Abs(repaired/races-0.5) < limit && limit < 0.03) {
		t.Errorf("the repair won %v of %v races", repaired, races)
	}
}

func TestAPartKeepsItsFailuresInAnyOrder(t *testing.T) {
	history := func(names []string, links [][2]string) (log []string) {
		net := &network.Network{Terminals: []int{0, 1}}
		for _, name := range names {
			net.Nodes = append(net.Nodes, network.Node{ID: name, Law: Exponential(10, 1)})
			net.Groups = append(net.Groups, network.Group{Name: name, Law: Exponential(10, 1)})
		}
		for _, l := range links {
			net.Links = append(net.Links, network.Link{From: int32(slices.Index(names, l[0])), To: int32(slices.Index(names, l[1])), Law: Exponential(10, 1)})
		}
		w := failingWorld(net, Options{PerPart: true})
		w.Trace(func(event string, p world.Part, name string) {
			if p != world.None && p.IsLink() {
				name = min(links[p.Index()][0], links[p.Index()][1]) + "-" + max(links[p.Index()][0], links[p.Index()][1])
			} else if p != world.None {
				name = names[p.Index()]
			}
			log = append(log, fmt.Sprint(w.Now(), event, name))
		})
		w.Begin(sim.Seeds{Seed: 1}, false)
		w.Run(100, math.MaxInt64)
		return log
	}
	one := history([]string{"s", "m", "t"}, [][2]string{{"s", "m"}, {"m", "t"}, {"m", "t"}})
	other := history([]string{"t", "s", "m"}, [][2]string{{"t", "m"}, {"s", "m"}, {"m", "t"}})
	if len(one) < 100 || !slices.Equal(one, other) || len(slices.Compact(slices.Clone(one))) != len(one) {
		t.Errorf("the histories differ, or two parts share a stream:\n%v\n%v", one, other)
	}
}
