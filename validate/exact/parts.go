package exact

import (
	"cmp"
	"fmt"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/frontier"
	"dessim.example/dessim.git/validate/internal/laws"
)

// A PartKind is a kind of part.
type PartKind int

// The kinds of part.
const (
	Link  = PartKind(laws.Link)
	Node  = PartKind(laws.Node)
	Group = PartKind(laws.Group)
)

// A Part is a link, node or shared risk.
type Part struct {
	Kind PartKind
	// Index is its place among the network's links, nodes or groups.
	Index int
}

func partOf(p laws.Part) Part { return Part{PartKind(p.Kind), p.Index} }

func (p Part) inner() laws.Part { return laws.Part{Kind: laws.Kind(p.Kind), Index: p.Index} }

func (p Part) check(net *network.Network) error {
	counts := [...]int{Link: len(net.Links), Node: len(net.Nodes), Group: len(net.Groups)}
	if p.Kind < Link || p.Kind > Group || p.Index < 0 || p.Index >= counts[p.Kind] {
		return fmt.Errorf("the network has no part %+v", p)
	}
	return nil
}

// Members returns the nodes and links that the part's failure takes down.
func (p Part) Members(net *network.Network) (nodes, links []int) { return p.inner().Members(net) }

// Parts lists the parts that have a law: links, then nodes, then groups.
func Parts(net *network.Network) []Part {
	return partsOf(laws.Failing(net))
}

func partsOf(inner []laws.Part) []Part {
	parts := make([]Part, len(inner))
	for i, p := range inner {
		parts[i] = partOf(p)
	}
	return parts
}

// A Chance says how likely a part is to be up and down. The two sum to 1.
type Chance struct {
	Part
	Up, Down float64
}

// PartsLongRun returns the long-run chances of each of [Parts]. It is an error
// if the parts are not independent or have no long run.
func PartsLongRun(net *network.Network) ([]Chance, error) {
	all, err := laws.LongRun(net)
	if err != nil {
		return nil, err
	}
	return chancesOf(net, all), nil
}

// PartsAt returns the chances of each of [Parts] at time t. Its errors are
// those of [At].
func PartsAt(net *network.Network, t float64) ([]Chance, error) {
	if err := cmp.Or(checkTimes(t), laws.FromAllUp(net)); err != nil {
		return nil, err
	}
	return chancesOf(net, laws.At(net, t)), nil
}

func chancesOf(net *network.Network, all frontier.Parts) (chances []Chance) {
	for _, p := range laws.Failing(net) {
		chances = append(chances, Chance{partOf(p), p.In(all).Up, p.In(all).Down})
	}
	return chances
}

// probabilities has each part that is not among the chances always up.
func (s *Solver) probabilities(chances []Chance) (frontier.Parts, error) {
	all := laws.Perfect(s.net)
	return all, s.change(all, chances)
}
