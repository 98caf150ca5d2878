package packet

import "dessim.example/dessim.git/models/network"

// linkCounter books attempts to the links of a network.
type linkCounter struct {
	between map[[2]int32][]int
	counts  []LinkCounts
}

func newLinkCounter(net *network.Network) *linkCounter {
	c := &linkCounter{map[[2]int32][]int{}, make([]LinkCounts, len(net.Links))}
	for i, l := range net.Links {
		ends := [2]int32{min(l.From, l.To), max(l.From, l.To)}
		c.between[ends] = append(c.between[ends], i)
	}
	return c
}

func (c *linkCounter) count(from, to int, failed bool) {
	for _, link := range c.between[[2]int32{int32(min(from, to)), int32(max(from, to))}] {
		c.counts[link].Attempts++
		if failed {
			c.counts[link].Failures++
		}
	}
}
