package history

import (
	"cmp"
	"fmt"
	"maps"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/internal/text/table"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/outagelog"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// folded spells alike the names that a name server would take for one.
func folded(name string) string {
	return cmp.Or(strings.TrimSuffix(strings.ToLower(quantity.Narrow(table.AsSeen(name))), "."), name)
}

// spellingMatters reports whether two different ids are alike once [folded].
func spellingMatters(net *network.Network) bool {
	ids := map[string]string{}
	clashes := func(id string) bool {
		key := folded(id)
		earlier := cmp.Or(ids[key], id)
		ids[key] = id
		return earlier != id
	}
	return slices.ContainsFunc(net.Nodes, func(n network.Node) bool { return clashes(n.ID) }) ||
		slices.ContainsFunc(net.Links, func(l network.Link) bool { return clashes(l.ID) })
}

// A directory finds parts by the names that monitors have for them.
type directory struct {
	net          *network.Network
	nodes, links map[string]int
	// aliases has the nodes by their ids, labels and addresses, in lower case.
	aliases map[string][]int
	pairs   map[[2]int32][]int
}

var aliasKeys = []string{"label", "name", "hostname", "host", "sysname", "ip", "address"}

func newDirectory(net *network.Network, linkIDs []string) *directory {
	d := &directory{net, map[string]int{}, map[string]int{}, map[string][]int{}, map[[2]int32][]int{}}
	for v, n := range net.Nodes {
		d.nodes[n.ID] = v
		d.alias(n.ID, v)
		for key, value := range n.Tags {
			if slices.Contains(aliasKeys, strings.ToLower(key)) {
				d.alias(value, v)
			}
		}
	}
	for i, l := range net.Links {
		d.links[linkIDs[i]] = i
		d.pairs[[2]int32{l.From, l.To}] = append(d.pairs[[2]int32{l.From, l.To}], i)
		if !l.OneWay && l.From != l.To {
			d.pairs[[2]int32{l.To, l.From}] = append(d.pairs[[2]int32{l.To, l.From}], i)
		}
	}
	return d
}

func (d *directory) alias(name string, v int) {
	name = folded(name)
	if known := d.aliases[name]; name != "" && (known == nil || known[len(known)-1] != v) {
		d.aliases[name] = append(known, v)
	}
}

var address = regexp.MustCompile(`^(?:\w+://)?(?:\[([^\]]+)\]|([^:/\s]+))(?::\d+)?(?:/\S*)?$`)

// node returns those that a name may mean: as it is, then without a scheme and a
// port, then without a domain.
func (d *directory) node(name string) []int {
	if v, known := d.nodes[name]; known {
		return []int{v}
	}
	name = folded(name)
	m := address.FindStringSubmatch(name)
	if d.aliases[name] != nil || m == nil {
		return d.aliases[name]
	}
	host := m[1] + m[2]
	if _, err := netip.ParseAddr(host); err != nil && d.aliases[host] == nil {
		host, _, _ = strings.Cut(host, ".")
	}
	return d.aliases[host]
}

var betweenEnds = regexp.MustCompile(`\s*(?:<->|<>|--|->|[-–↔→])\s*| to `)

// find returns the parts that a name means, or else the ids of several nodes that it may.
func (d *directory) find(name outagelog.Name) (parts []world.Part, rivals []string) {
	if name.To != "" {
		parts = d.between(name.Text, name.To)
		if name.Parallel > len(parts) {
			return nil, nil
		} else if name.Parallel > 0 {
			parts = parts[name.Parallel-1 : name.Parallel]
		}
		return parts, nil
	}
	_, isNode := d.nodes[name.Text]
	if i, known := d.links[name.Text]; known && (name.Link || !isNode) {
		return []world.Part{world.Link(i)}, nil
	}
	switch nodes := d.node(name.Text); {
	case name.Link || nodes == nil:
	case len(nodes) == 1:
		return []world.Part{world.Node(nodes[0])}, nil
	default:
		for _, v := range nodes {
			rivals = append(rivals, d.net.Nodes[v].ID)
		}
		return nil, rivals
	}
	for _, cut := range betweenEnds.FindAllStringIndex(name.Text, 20) {
		parts = d.between(name.Text[:cut[0]], name.Text[cut[1]:])
		if parts != nil {
			break
		}
	}
	return parts, nil
}

// between returns all the links from one node to another.
func (d *directory) between(from, to string) (parts []world.Part) {
	if a, b := d.node(from), d.node(to); len(a) == 1 && len(b) == 1 {
		for _, i := range d.pairs[[2]int32{int32(a[0]), int32(b[0])}] {
			parts = append(parts, world.Link(i))
		}
	}
	return parts
}

func (d *directory) refuse(strangers []*outagelog.Series, source *topology.Source) error {
	first := strangers[0]
	problem := table.Quote(first.String()) + " is not a part of the network"
	if len(strangers) > 1 {
		var others []string
		for _, s := range strangers[1:] {
			others = append(others, table.Quote(s.String()))
		}
		problem += ", nor is " + firstFew(others)
	}
	remedy := fmt.Sprintf(`give a node that name as its label, or leave it out with history.ignore = [%s], where "*" stands for all such names`, config.Quote(first.String()))
	known := slices.Concat(slices.Sorted(maps.Keys(d.aliases)), slices.Sorted(maps.Keys(d.links)))
	if source.Offline(first.Text) {
		remedy = `the network's file marks it as offline; network.offline = "keep" keeps it`
	} else if near := text.Nearest(first.String(), known); near != "" {
		remedy = "did you mean " + near + "? If not, " + remedy
	}
	return &config.Error{File: first.File, Line: first.Line, Problem: problem, Remedy: remedy}
}
