package topology

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// names indexes the network by name. Each index is built when first needed,
// since a network of a million nodes is usually asked for two of them.
type names struct {
	// The first numbered nodes have the ids 1, 2 and so on, and need no index.
	numbered, indexed int
	ids               map[string]int
	labels            map[string][]int
	// The link indices cover the first linked links.
	linked  int
	pairs   map[[2]int32][]int
	linkIDs map[string]int
}

func (s *Source) byID(id string) (int, bool) {
	if k, err := strconv.Atoi(id); err == nil && k >= 1 && k <= s.numbered && s.net.Nodes[k-1].ID == id {
		return k - 1, true
	}
	if s.ids == nil {
		s.ids = make(map[string]int, len(s.net.Nodes)-s.indexed)
	}
	for ; s.indexed < len(s.net.Nodes); s.indexed++ {
		s.ids[s.net.Nodes[s.indexed].ID] = s.indexed
	}
	i, ok := s.ids[id]
	return i, ok
}

// byLabel knows the labels that nodes had when it was first called.
func (s *Source) byLabel(label string) []int {
	if s.labels == nil {
		s.labels = map[string][]int{}
		for i, n := range s.net.Nodes {
			if l := n.Tags["label"]; l != "" {
				s.labels[l] = append(s.labels[l], i)
			}
		}
	}
	return s.labels[label]
}

// AddNode returns the node with this id, and adds it if there is none. An
// inline entry for it is then no stranger to a network file.
func (s *Source) AddNode(id string) int {
	known := len(s.net.Nodes)
	i := s.addNode(id)
	if i < known && s.strangers != nil {
		if s.adopted == nil {
			s.adopted = map[int]bool{}
		}
		s.adopted[i] = true
	}
	return i
}

func (s *Source) addNode(id string) int {
	i, ok := s.byID(id)
	if !ok {
		i, s.net.Nodes = len(s.net.Nodes), append(s.net.Nodes, network.Node{ID: id, Weight: 1})
	}
	return i
}

// AddLink adds a link between two nodes and returns its number.
func (s *Source) AddLink(a, b int) int {
	s.net.Links = append(s.net.Links, network.Link{From: int32(a), To: int32(b)})
	return len(s.net.Links) - 1
}

// Node returns the node that v names: by id, else by unique label. If there
// is none it records the mistake and returns 0.
func (s *Source) Node(v config.Value) int {
	name := v.ID()
	if i, ok := s.byID(name); ok || v.Err() != nil {
		return i
	}
	labelled := s.byLabel(name)
	if len(labelled) == 1 {
		return labelled[0]
	}
	if len(labelled) == 0 && strings.HasPrefix(name, "=") { // a numbered node, as an expression
		name = strconv.Itoa(v.IntIn(0, s.p.MaxNodes))
		if i, ok := s.byID(name); ok {
			return i
		}
	}
	if len(labelled) > 1 {
		var known []string
		for _, i := range labelled {
			known = append(known, s.net.Nodes[i].ID)
		}
		v.Invalid(fmt.Sprintf("is the label of %d nodes", len(labelled)), "name one by its id: "+config.Suggest("", known))
		return 0
	}
	remedy := config.Suggest(name, s.spellings(upTo(len(s.net.Nodes))))
	if s.excluded[name] {
		remedy = "network.exclude leaves it out"
	} else if s.Offline(name) {
		remedy = `the file marks it as offline; network.offline = "keep" keeps it`
	}
	v.Invalid("is not a node of the network", remedy)
	return 0
}

// spellings returns the ids and labels of some nodes, as many as are worth searching.
func (s *Source) spellings(nodes []int) (known []string) {
	for _, v := range nodes[:min(len(nodes), 100_000)] {
		n := s.net.Nodes[v]
		known = append(known, n.ID)
		if n.Tags["label"] != "" && n.Tags["label"] != n.ID {
			known = append(known, n.Tags["label"])
		}
	}
	return known
}

// Nodes returns the nodes that v selects, each once: v is a list of names, or
// a table of attributes to match.
func (s *Source) Nodes(v config.Value) []int {
	if v.IsTable() {
		return s.matching(v, len(s.net.Nodes), world.Node)
	}
	var nodes []int
	for _, name := range v.List() {
		nodes = append(nodes, s.Node(name))
	}
	return distinct(nodes)
}

// Links returns the links that v selects, each once: v is a list of
// identities and pairs, or a table of attributes to match. A pair selects all
// its parallel links.
func (s *Source) Links(v config.Value) []int {
	if v.IsTable() {
		return s.matching(v, len(s.net.Links), world.Link)
	}
	var links []int
	for _, item := range v.List() {
		links = append(links, s.Link(item)...)
	}
	return distinct(links)
}

// Link returns the link with the identity v, or all those of the pair v.
func (s *Source) Link(v config.Value) []int {
	if s.linked != len(s.net.Links) {
		s.linked, s.pairs, s.linkIDs = len(s.net.Links), nil, nil
	}
	if v.IsList() {
		return s.between(v)
	}
	if s.linkIDs == nil {
		s.linkIDs = map[string]int{}
		for i, id := range s.net.LinkIDs() {
			s.linkIDs[id] = i
		}
	}
	if i, ok := s.linkIDs[v.ID()]; ok {
		return []int{i}
	}
	if v.Err() == nil {
		v.Invalid("is not a link of the network", `write a pair as ["a", "b"], or `+config.Suggest(v.ID(), s.net.LinkIDs()))
	}
	return nil
}

func pair(a, b int32) [2]int32 { return [2]int32{min(a, b), max(a, b)} }

func (s *Source) between(v config.Value) []int {
	if s.pairs == nil {
		s.pairs = map[[2]int32][]int{}
		for i, l := range s.net.Links {
			s.pairs[pair(l.From, l.To)] = append(s.pairs[pair(l.From, l.To)], i)
		}
	}
	ends := v.Tuple("[from, to]")
	from, to := int32(s.Node(ends[0])), int32(s.Node(ends[1]))
	links := slices.DeleteFunc(slices.Clone(s.pairs[pair(from, to)]), func(i int) bool {
		return s.net.Links[i].OneWay && s.net.Links[i].From != from
	})
	if len(links) == 0 {
		v.Invalid("is not a link of the network", "name two nodes that a listed link joins, in its direction if it is one-way")
	}
	return links
}

func distinct(indices []int) []int {
	seen := make(map[int]bool, len(indices))
	return slices.DeleteFunc(indices, func(i int) bool {
		repeated := seen[i]
		seen[i] = true
		return repeated
	})
}
