package failure

import (
	"hash/fnv"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// identities numbers the parts and groups for their random streams. A number
// follows from a name, so a part keeps its failures when the lists are reordered
// or others are added. A link with no name goes by its two ends.
type identities struct{ nodes, links, groups []uint64 }

func newIdentities(net *network.Network) *identities {
	id := &identities{make([]uint64, len(net.Nodes)), make([]uint64, len(net.Links)), make([]uint64, len(net.Groups))}
	for i := range net.Nodes {
		id.nodes[i] = digest("node ", net.Nodes[i].ID)
	}
	tellApart(id.nodes)
	for i := range net.Links {
		l := &net.Links[i]
		a, b := id.nodes[l.From], id.nodes[l.To]
		id.links[i] = scramble(min(a, b)) + max(a, b)
		if l.ID != "" {
			id.links[i] = digest("link ", l.ID)
		}
	}
	tellApart(id.links)
	for i := range net.Groups {
		id.groups[i] = digest("group ", net.Groups[i].Name)
	}
	tellApart(id.groups)
	return id
}

func (id *identities) of(p world.Part) uint64 {
	if p.IsLink() {
		return id.links[p.Index()]
	}
	return id.nodes[p.Index()]
}

func digest(kind, name string) uint64 {
	h := fnv.New64a()
	h.Write([]byte(kind))
	h.Write([]byte(name))
	return scramble(h.Sum64())
}

// scramble is a bijection that leaves no pattern of like names in their sums.
func scramble(x uint64) uint64 {
	const odd = 0xd6e8feb86659fd93
	x = (x ^ x>>32) * odd
	x = (x ^ x>>32) * odd
	return x ^ x>>32
}

// tellApart changes the second and later of equal numbers, such as those of
// parallel links, by their rank among them.
func tellApart(numbers []uint64) {
	sorted, earlier := slices.Clone(numbers), map[uint64]uint64{}
	slices.Sort(sorted)
	for i := 1; i < len(sorted); i++ {
		if sorted[i] == sorted[i-1] {
			earlier[sorted[i]] = 0
		}
	}
	for i, x := range numbers {
		if rank, repeated := earlier[x]; repeated {
			numbers[i] += scramble(rank)
			earlier[x]++
		}
	}
}
