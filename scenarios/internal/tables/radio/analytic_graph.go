package radio

import (
	"fmt"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// describeGraph gives each fading link of a drawn graph the outage of its
// length: as its law if it has none, and otherwise in a group of its own.
func (s *settings) describeGraph(g study.Graph) (unsolved string) {
	if s.Model == radio.WiMAX {
		return "802.16 outages are not averaged over random positions"
	}
	for link := range g.Links {
		if !s.fades(link) {
			continue
		}
		path, l := s.radio.Path(g.Network, link), &g.Links[link]
		if s.thinned != nil && link >= g.Listed && !radio.Within(path.Length, s.thinned.Reach()) {
			continue // its fade was drawn with the graph
		}
		if s.Model == radio.Formula {
			if _, err := s.options.Availability(min(path.Length, s.Range)); err != nil {
				return err.Error()
			}
		}
		c := s.pathOutage(&path)
		switch {
		case c.fails == 0:
		case l.Law == nil:
			l.Law = s.outageLaw(c)
		default:
			name := fmt.Sprint("outage of link ", g.Nodes[l.From].ID, "-", g.Nodes[l.To].ID)
			g.Groups = append(g.Groups, network.Group{Name: name, Law: s.outageLaw(c), Links: []int{link}})
		}
	}
	return ""
}

// outageLaw returns the law of a link's outages, which has a clock if they last for a time.
func (s *settings) outageLaw(c chance) *network.Law {
	meanUp := min(s.options.OutageTime*c.works/c.fails, 1e300)
	if meanUp == 0 {
		return &network.Law{Availability: c.works, Unavailability: c.fails}
	}
	return &network.Law{
		Life:   &network.Dist{Family: network.Exponential, Mean: meanUp},
		Repair: &network.Dist{Family: network.Exponential, Mean: s.options.OutageTime},
	}
}
