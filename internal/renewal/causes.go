package renewal

import (
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// Causes numbers what an outage can be put down to: a network's nodes, then its
// listed links, its groups, and its schedules of maintenance.
type Causes struct{ firstLink, firstGroup, firstSchedule, count int }

// CausesOf returns the numbering of a network.
func CausesOf(net *network.Network) Causes {
	parts := len(net.Nodes) + len(net.Links)
	return Causes{len(net.Nodes), parts, parts + len(net.Groups), parts + len(net.Groups) + len(net.Maintenance)}
}

// Count returns how many there are.
func (c Causes) Count() int { return c.count }

// Part returns the number of a node or a listed link, and −1 for any other part.
func (c Causes) Part(p world.Part) int {
	switch {
	case !p.IsLink():
		return p.Index()
	case c.firstLink+p.Index() < c.firstGroup:
		return c.firstLink + p.Index()
	}
	return -1
}

// Group returns the number of a group.
func (c Causes) Group(i int) int { return c.firstGroup + i }

// Schedule returns the number of a schedule of maintenance.
func (c Causes) Schedule(i int) int { return c.firstSchedule + i }

// A CauseTracker follows the causes that hold parts of a world down.
type CauseTracker interface {
	// Critical appends those whose repair alone would bring the network up, and
	// returns the work of finding them, in events. For maintenance that is putting
	// the members back in use. The network must be down, at the end of an instant.
	Critical(causes []int) (_ []int, work int64)
	// Latest appends those that began in the present instant, with a −1 for
	// each added link that failed in it.
	Latest(causes []int) []int
	// Out reports whether a part is failed or in maintenance, or a group holds its members.
	Out(cause int) bool
	// Unhandled reports whether the cause's failure has not been handled.
	Unhandled(cause int) bool
}
