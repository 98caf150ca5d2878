package renewal

import (
	"cmp"
	"math"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/models/network"
)

// A Scale gives rough sizes of a failure process, for planning its runs.
// All are 0 if no part is repaired or maintained.
type Scale struct {
	// EventRate is the number of events in a unit of time, in the long run.
	EventRate float64
	// Relaxation is the time over which the state forgets itself.
	Relaxation float64
	// Warmup is the time to discard after a steady start. It is 0 where that
	// start is exact. The start is not exact with crews or standby, which couple the parts,
	// nor for parts whose lives and repairs both take only a few values, which
	// keep in step and so start new.
	Warmup float64
	// Settling is the time that the process takes to reach its long run from any state.
	Settling float64
	// Unsettled says that Warmup is shorter than it should be, to be affordable.
	Unsettled bool
	// Briefest is the shortest mean life or repair.
	Briefest float64

	// Period is the time after which the maintenance repeats, which may be +Inf.
	// InStep says that some parts' fixed times repeat with it, so that it must
	// begin at time 0 as they do. Tangled says that this would take too long.
	Period          float64
	InStep, Tangled bool
}

const maxWarmupCycles = 1000

// Scales returns the scale of a network's failures. It counts one
// added link for each node.
func Scales(net *network.Network, added *network.Law) Scale {
	var s Scale
	net, added = Lengthened(net), LengthenedLaw(added, net.TravelTime)
	maintained := net
	net = Averaged(net)
	crews := Crews(net, added)
	var load, parts, longestCycle, longestRepair float64
	var last *network.Law
	var memory float64
	add := func(law *network.Law, count float64, crewed bool) {
		if !Timed(law) || law.Repair == nil {
			return
		}
		if law != last {
			last = law
			memory = Forgetting(law)
		}
		cycle, settling := law.Life.Mean+law.Repair.Mean, settlingMemories*memory
		s.Briefest = min(cmp.Or(s.Briefest, math.Inf(1)), law.Life.Mean, law.Repair.Mean)
		s.EventRate += 2 * count / cycle
		s.Relaxation, s.Settling = max(s.Relaxation, memory), max(s.Settling, settling)
		if crewed || duration.Locked(law) {
			affordable := maxWarmupCycles * cycle
			s.Warmup, s.Unsettled = max(s.Warmup, min(settling, affordable)), s.Unsettled || settling > affordable
		}
		if crewed {
			load, parts = load+count*duration.DownShare(law), parts+count
			longestCycle = max(longestCycle, cycle)
			longestRepair = max(longestRepair, law.Repair.Mean+duration.Variance(law.Repair)/law.Repair.Mean)
		}
	}
	for _, law := range Laws(net) {
		add(law, 1, crews > 0)
	}
	add(added, float64(len(net.Nodes)), crews > 0)
	for _, g := range net.Groups {
		add(g.Law, 1, false)
	}
	for _, set := range net.Standby {
		s.addStandby(net, set)
	}
	if parts > 0 {
		// A queue relaxes slowly near saturation, but a finite one no more
		// slowly than its parts fail and its crews work through them all.
		queue := longestCycle + parts*longestRepair/float64(crews)
		if idle := 1 - math.Sqrt(load/float64(crews)); idle > 0 {
			queue = min(queue, longestRepair/(idle*idle))
		}
		s.Relaxation, s.Warmup = max(s.Relaxation, queue), max(s.Warmup, settlingMemories*queue)
		s.Settling = max(s.Settling, s.Warmup)
	}
	s.addMaintenance(maintained, Crews(maintained, added))
	return s
}

// Forgetting returns the time over which a repaired part forgets its state.
func Forgetting(law *network.Law) (memory float64) {
	up, down := law.Life.Mean, law.Repair.Mean
	if Memoryless(law) {
		return up * down / (up + down)
	}
	if law.Life.Family == network.Exponential && down < up/2 {
		// Only a repair under way is remembered. This is the mean one's length.
		return down + duration.Variance(law.Repair)/down
	}
	// Irregular cycles forget over the mean rest of a cycle. Regular ones
	// forget as their phase diffuses, and exactly regular ones just repeat.
	cycle := up + down
	spread := (duration.Variance(law.Life) + duration.Variance(law.Repair)) / (cycle * cycle)
	memory = cycle * (1 + spread) / 2
	if spread > 0 {
		memory = max(memory, cycle/(2*math.Pi*math.Pi*spread))
	}
	return memory
}
