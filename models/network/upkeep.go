package network

// A Standby is a set of links, or of nodes, of which only some are in use. The
// others are spares, which are unusable.
//
// The first members start in use. When one that is in use fails, the first
// working spare in the list takes over at once. A repaired member becomes a
// spare, unless too few are in use. No part is in two sets.
type Standby struct {
	Name string
	// One of Nodes and Links lists the members, in order.
	Nodes, Links []int
	// Active is how many members are in use while enough work; at least 1.
	Active int
	// Dormant is how fast a spare ages, as a share of the usual speed: 0 is
	// cold standby and 1 is hot.
	Dormant float64
}

// A Maintenance is a schedule of planned outages. Its members are the Links
// and then the Nodes. Member k, counted from 0, is unusable for Duration from
// each time First + k·Stagger + j·Every, for j = 0, 1, …
type Maintenance struct {
	Name                            string
	Nodes, Links                    []int
	Every, Duration, First, Stagger float64
	// Renew says that a member ends each outage working and new. Otherwise
	// its clock goes on regardless.
	Renew bool
}
