package routing

import (
	"slices"

	"dessim.example/dessim.git/models/internal/mac"
)

// A repair is a search by the node upstream of a break, which tells nobody of
// the break unless it fails (section 6.12).
type repair struct {
	// hops and precursors are those of the route that broke.
	hops       int
	precursors []int
	asked      bool
}

// salvages reports whether the packet that has found a break is kept. A node
// does that once for a packet, so a link that carries hellos but no data does
// not hold it for ever.
func (a *aodv) salvages(node int, p *Packet) bool {
	return a.config.LocalRepair && !p.salvaged && a.routers[node].find(p.To, a.clock.Now()).hops <= maxRepairTTL
}

// startRepair seeks a way round a broken link for a packet that is being
// relayed, if its route led over that link to somewhere near enough.
func (a *aodv) startRepair(node, neighbour int, p *Packet) {
	now := a.clock.Now()
	e := a.routers[node].find(p.To, now)
	if p.From == node || !e.valid || e.next != neighbour || e.hops > maxRepairTTL {
		return
	}
	s := &search{
		node: node, route: e, ttl: min(max(e.hops, p.Hops/2)+localAddTTL, NetDiameter),
		repair: &repair{hops: e.hops, precursors: slices.Clone(e.precursors)},
	}
	e.invalidate(now)
	a.open(s)
}

// relayLater takes a packet to relay that has no way on. It reports false
// unless the route is under repair.
func (a *aodv) relayLater(node int, e *entry, p *Packet) bool {
	s := a.routers[node].searchFor(e)
	if s == nil || s.repair == nil {
		return false
	}
	a.buffer(s, p)
	return true
}

// endRepair tells the precursors of a route that is lost, or has grown longer.
func (a *aodv) endRepair(s *search, now mac.Tick) {
	e := s.route
	for _, precursor := range s.repair.precursors {
		e.addPrecursor(precursor)
	}
	report := report{repaired: e.valid}
	switch {
	case !e.valid:
		report.lose(e, 0, now)
	case e.hops > s.repair.hops:
		report.add(e, e.precursors)
	}
	a.sendError(s.node, report)
}

// failRepair gives up a repair. The node's own packets go on to a full search.
func (a *aodv) failRepair(s *search) {
	a.close(s)
	a.endRepair(s, a.clock.Now())
	for _, p := range s.packets {
		a.route(s.node, p)
	}
}
