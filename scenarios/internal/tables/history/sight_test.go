package history

import (
	"math/rand/v2"
	"slices"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/outagelog"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// visible says from scratch whether some working path leads from a gateway up to a part.
func visible(net *network.Network, works func(world.Part) bool, part world.Part) bool {
	reached := map[int32]bool{}
	for _, g := range net.Gateways {
		reached[int32(g)] = works(world.Node(g))
	}
	for range net.Nodes {
		for i, l := range net.Links {
			for _, way := range [][2]int32{{l.From, l.To}, {l.To, l.From}} {
				if !reached[way[0]] || l.OneWay && way[0] != l.From {
					continue
				}
				if world.Link(i) == part || works(world.Link(i)) && world.Node(int(way[1])) == part {
					return true
				}
				reached[way[1]] = reached[way[1]] || works(world.Link(i)) && works(world.Node(int(way[1])))
			}
		}
	}
	return !part.IsLink() && slices.Contains(net.Gateways, part.Index())
}

func TestSightAgreesWithASearchFromScratch(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 60 {
		net := &network.Network{Nodes: make([]network.Node, 8), Gateways: []int{0, 5}[:1+random.IntN(2)]}
		for range 11 {
			from := random.Int32N(8)
			net.Links = append(net.Links, network.Link{From: from, To: (from + 1 + random.Int32N(7)) % 8, OneWay: random.IntN(5) == 0})
		}
		h := &history{net: net, absent: make([]bool, 22)}
		h.absent[world.Link(0)] = true
		s, parts := newSight(h), slices.Collect(topology.Parts(net))
		views := map[world.Part]outagelog.State{}
		for range 60 {
			s.touched = s.touched[:0]
			s.set(parts[random.IntN(len(parts))], []outagelog.State{outagelog.Up, outagelog.Up, outagelog.Up, outagelog.Unknown, outagelog.Down}[random.IntN(5)])
			for _, part := range parts {
				want := s.logged[part]
				if visible(net, func(p world.Part) bool { return !h.absent[p] }, part) && !visible(net, s.passes, part) {
					want = outagelog.Excused
				}
				if s.view(part) != want || want != views[part] && !slices.Contains(s.touched, part) {
					t.Fatalf("part %d is seen as %d, want %d; touched %v; in %+v", part, s.view(part), want, s.touched, net)
				}
				views[part] = want
			}
		}
	}
}
