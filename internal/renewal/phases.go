package renewal

import (
	"math"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/models/network"
)

// A regularCycle is the cycle of so many parts whose outages come at nearly even intervals.
type regularCycle struct{ cycle, variance, outage, parts float64 }

// Coincidences returns the bursts in which two regular parts are down together in
// cycle after cycle of a long run of this length: by their number of outages, and by
// their downtime as a share of the run.
//
// Outages of lengths d and e overlap while the difference of their phases lies in a
// stretch of d + e. A drift δ for each cycle crosses that in (d + e)/δ cycles, and a
// variance σ² in about (d + e)²/σ². The mean rate is that of independent parts.
func Coincidences(net *network.Network, length float64) (outages, downtime Spectrum) {
	all := regularCycles(net)
	for i, a := range all {
		for j, b := range all[:i+1] {
			pairs := a.parts * b.parts
			if i == j {
				pairs = a.parts * (a.parts - 1) / 2
			}
			stretch, longer := a.outage+b.outage, max(a.cycle, b.cycle)
			drift := math.Abs(math.Remainder(longer, min(a.cycle, b.cycle)))
			variance := longer * (a.variance/a.cycle + b.variance/b.cycle)
			burst := min(length/longer, stretch/drift, stretch*stretch/variance)
			if variance == 0 || !(burst > 2) {
				continue // with no variance they start in step, and are not independent
			}
			bursts := pairs * length * stretch / (a.cycle * b.cycle) / burst
			outages.Add(burst, bursts)
			downtime.Add(burst*a.outage*b.outage/stretch/length, bursts)
		}
	}
	return outages, downtime
}

// regularCycles lists those of the first laws whose cycles vary by under a tenth. A burst
// among other parts takes outages so long that they coincide in most cycles anyway.
func regularCycles(net *network.Network) (all []regularCycle) {
	const most = 256
	place := map[*network.Law]int{}
	for _, law := range Laws(net) {
		if !Timed(law) || law.Repair == nil || law.Life.Family == network.Exponential {
			continue
		}
		if i, known := place[law]; known {
			all[i].parts++
			continue
		}
		cycle, variance := law.Life.Mean+law.Repair.Mean, duration.Variance(law.Life)+duration.Variance(law.Repair)
		if variance < cycle*cycle/100 && len(all) < most {
			place[law], all = len(all), append(all, regularCycle{cycle, variance, law.Repair.Mean, 1})
		}
	}
	return all
}
