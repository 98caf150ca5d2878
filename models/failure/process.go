// Package failure makes the parts of a network fail and be repaired as their
// laws say: with any distribution of times, shared risks, batteries, crews,
// imperfect coverage, standby, minimal repair and maintenance.
package failure

import (
	"sync"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// Options adjusts the failure process.
type Options struct {
	// PerPart gives every part its own clock and random stream, which follows
	// its ID, so that two networks can be compared on the same failures.
	// Otherwise exponential parts are superposed into one faster process.
	PerPart bool
	// AddedLinks is the law of the links that other processes add. If it is
	// nil they never fail.
	AddedLinks *network.Law
}

// A process drives all the laws of a network. Each of its members is nil if
// it has nothing to do.
type process struct {
	timer     *timer
	blackout  *blackout
	standby   *standby
	pools     []*pool
	clocks    *clocks
	groups    *groups
	snapshots *snapshots

	maintenance *maintenance
}

// Superposition takes the laws with no features but inPools, and only in a
// network with none but besidePools.
const (
	inPools     = network.Unrepaired | network.Ages | network.Priorities
	besidePools = inPools | network.FailingNodes | network.Gateways | network.SharedRisks | network.Holdup |
		network.Crews | network.BareAvailability | network.GeneralLaws | network.AnyCriterion |
		network.ImperfectCoverage | network.Travel | network.Spares | network.MinimalRepair | network.PlannedOutages | network.PlannedRenewal
)

// New returns the process that drives every law in w's network, each of which
// must pass [Check], and its maintenance. A schedule whose times make no sense
// is the world's [world.World.Err]. Add it after the processes that add links.
//
// A link added after time 0 starts in its law's long run. In a steady start
// all parts do, except where that would be wrong.
// That is so with crews and standby, and for cycles so regular that they keep in step.
func New(w *world.World, o Options) world.Process {
	crews, t := renewal.Crews(w.Network(), o.AddedLinks), &timer{w: w, lattice: newLattice(w.Network(), o.AddedLinks)}
	ids := sync.OnceValue(func() *identities { return newIdentities(w.Network()) })
	pooling := !o.PerPart && w.Network().Within(besidePools, "superposition") == nil
	p := &process{timer: t, blackout: &blackout{w: w}, standby: newStandby(w)}
	straightToRepair := crews == 0 && w.Network().TravelTime == nil
	renewed := renewal.Renewals(w.Network())
	superposed := func(part world.Part, law *network.Law) bool {
		return pooling && renewal.Timed(law) && law.Features()&^inPools == 0 && (law.Repair == nil || straightToRepair) &&
			p.standby.member(part) == nil && renewed[part] == 0
	}
	p.pools = newPools(w, superposed)
	p.clocks = p.newClocks(o.AddedLinks, crews, ids, func(part world.Part, law *network.Law) bool { return renewal.Timed(law) && !superposed(part, law) })
	p.groups = newGroups(w, t, p.blackout, ids)
	p.snapshots = newSnapshots(w, o, p.blackout, ids)
	p.maintenance = newMaintenance(w, t, p.clocks, o)
	if p.snapshots != nil && p.standby != nil {
		w.OnObserve(p.standby.rearrange)
	}
	return p
}

// Start implements [world.Process].
func (p *process) Start(*world.World) {
	p.timer.reset()
	p.blackout.unhandled = 0
	for _, pool := range p.pools {
		pool.start()
	}
	if p.clocks != nil {
		p.clocks.start()
	}
	if p.groups != nil {
		p.groups.start()
	}
	if p.snapshots != nil {
		p.snapshots.start()
	}
	if p.maintenance != nil {
		p.maintenance.start()
	}
	if p.standby != nil {
		p.standby.rearrange()
	}
}
