package packet

import (
	"fmt"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/packet"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
	"dessim.example/dessim.git/sim/stats"
)

const frameLossName, underLoadName = "frame_loss", "availability_under_load"

var frameLoss = &study.Measure{
	Name: frameLossName, Family: "Packets", Each: "link", Scale: stats.Probability, LowerIsBetter: true,
	Title:      "Share of a link's attempts that fail",
	Definition: "The share of the attempts at a unicast frame, either way along a link, that get no answer for any reason.",
	Check:      study.All(runnable, needsLinks), Rows: study.EachLink, Solve: solveFrameLoss,
	Observe: study.By(experiment, func(o *outcome, r *study.Row) study.Sample {
		return ratio(o.Links[r.Index].Failures, o.Links[r.Index].Attempts)
	}),
}

var loadedAvailability = &study.Measure{
	Name: underLoadName, Family: "Packets", Scale: stats.Probability, Complement: true,
	Title: "Availability under load",
	Definition: "The chance that the network is up when each link fails, independently, with the frame_loss that it had " +
		"in a replication of the traffic. A link on which nothing was tried counts as failed.",
	Check:   study.All(runnable, needsLinks, needsLoadedLinks),
	Observe: study.By(experiment, func(o *outcome, _ *study.Row) study.Sample { return study.Value(o.down) }),
}

func needsLinks(p *study.Point) *study.Refusal {
	if len(p.Network.Links) > 0 {
		return nil
	}
	return &study.Refusal{Problem: "needs links that are the same in every replication", Remedy: "list them under network.links, or ask for collision_probability"}
}

// needsLoadedLinks refuses a network that frame_loss alone does not describe.
func needsLoadedLinks(p *study.Point) *study.Refusal {
	net, traits := p.Network, p.Traits()
	fallibleNodes := slices.ContainsFunc(net.Nodes, func(n network.Node) bool { return n.Law != nil })
	if traits.Clock || traits.Rewires || fallibleNodes {
		return &study.Refusal{
			Problem: "takes frame_loss for all that fails, so nothing else may fail over time or move",
			Remedy:  "remove that, or ask for frame_loss and state it as each link's unavailability in a second scenario",
		}
	}
	if err := net.Within(rulesOfService|network.BareAvailability, "it"); err != nil {
		return &study.Refusal{Problem: "cannot be given, since " + err.Error(), Remedy: "remove that, or ask for frame_loss"}
	}
	s, loaded := study.Get[settings](p), map[[2]int]bool{}
	for i, f := range s.Flows {
		loaded[ends(f.From, f.To)] = loaded[ends(f.From, f.To)] || s.Sends(i)
	}
	for i, l := range net.Links {
		if !loaded[ends(int(l.From), int(l.To))] {
			return &study.Refusal{
				Problem: fmt.Sprintf("needs every link's frame_loss, and no flow joins the ends of link %s", net.LinkIDs()[i]),
				Remedy:  "add a flow between them, however light",
			}
		}
	}
	return nil
}

// ends names a pair of nodes, whichever comes first.
func ends(a, b int) [2]int { return [2]int{min(a, b), max(a, b)} }

// snapshots is how many states of the links are drawn after each replication.
// Any number gives the same mean. These cost less than the traffic does.
const snapshots = 1000

// shareDown draws states of a still world's links from their losses, and
// returns the share in which the network is down.
func shareDown(t *study.Trial, w *world.World, links []packet.LinkCounts) float64 {
	random, down := t.Seeds.Stream("links under load", 0), 0
	for range snapshots {
		w.Begin(sim.Seeds{}, false)
		for i, l := range links {
			if l.Attempts == 0 || random.Float64()*float64(l.Attempts) < float64(l.Failures) {
				w.Hold(world.Link(i))
			}
		}
		if !w.Up() {
			down++
		}
	}
	t.Spend(snapshots * int64(2+len(links)/4))
	return float64(down) / snapshots
}
