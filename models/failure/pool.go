package failure

import (
	"math"
	"math/bits"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

var never = math.Inf(1)

// A pool superposes exponential parts into one Poisson process, whose rate is
// the sum of theirs and whose every turn picks a part in proportion to its rate.
//
// The parts of a pool are within a factor of two in each rate. All are picked
// at the highest rates, and a slower one then declines its turn with the right
// probability, so a turn costs the same however many laws there are.
type pool struct {
	w       *world.World
	index   uint64 // among the pools
	runs    []run
	fastest rates
	uneven  bool // some part is slower

	random  sim.Stream
	members []member // those that are down come first
	down    int

	// Nothing outside the pool affects it, so it plans its turns ahead, in a
	// loop that is free of unpredictable branches.
	script
	stretch int     // how many turns were drawn
	horizon float64 // the time of the last
}

type member struct {
	part world.Part
	run  int32
}

// rates holds a rate of repair, then one of failure.
type rates [2]float64

const repairing, failing = 0, 1

func ratesOf(law *network.Law) rates {
	r := rates{failing: 1 / law.Life.Mean}
	if law.Repair != nil {
		r[repairing] = 1 / law.Repair.Mean
	}
	return r
}

// A run is consecutive links, or consecutive nodes, with the same rates.
type run struct {
	first, end world.Part
	rates      rates
}

const stride = 2 // from one link or node to the next

// maxPlanned is the most turns planned at once. A replication starts with
// few, since it may be short.
const maxPlanned = 256

func newPools(w *world.World, mine func(world.Part, *network.Law) bool) []*pool {
	var pools []*pool
	var p *pool
	byOctave := map[[2]int]*pool{}
	for part, law := range renewal.Laws(w.Network()) {
		if !mine(part, law) {
			continue
		}
		r := ratesOf(law)
		if p != nil {
			if last := &p.runs[len(p.runs)-1]; last.end == part && last.rates == r {
				last.end += stride
				continue
			}
		}
		octave := [2]int{math.Ilogb(r[repairing]), math.Ilogb(r[failing])}
		p = byOctave[octave]
		if p == nil {
			p = &pool{w: w, index: uint64(len(pools))}
			pools, byOctave[octave] = append(pools, p), p
		}
		p.runs = append(p.runs, run{part, part + stride, r})
		p.fastest = rates{max(p.fastest[0], r[0]), max(p.fastest[1], r[1])}
	}
	for _, p := range pools {
		p.allocate()
	}
	return pools
}

func (p *pool) allocate() {
	size := 0
	for _, r := range p.runs {
		size += int(r.end-r.first) / stride
		p.uneven = p.uneven || r.rates != p.fastest
	}
	p.members = make([]member, size)
}

func (p *pool) start() {
	p.random = p.w.Stream("superposed", p.index)
	p.down, p.horizon, p.stretch = 0, 0, 0
	n := 0
	for i, r := range p.runs {
		downShare := 0.0
		if p.w.Steady() && r.rates[repairing] > 0 {
			downShare = r.rates[failing] / (r.rates[failing] + r.rates[repairing])
		}
		for m := (member{r.first, int32(i)}); m.part < r.end; m.part, n = m.part+stride, n+1 {
			p.members[n] = m
			if downShare > 0 && p.random.Float64() < downShare {
				p.members[n], p.members[p.down] = p.members[p.down], m
				p.down++
				setFailed(p.w, m.part, true)
			}
		}
	}
	p.open(p.w, p)
}

// Handle implements [sim.Handler].
func (p *pool) Handle(int) { p.perform(p.w, p) }

// plan draws the next changes, more of them each time. Once every part is down
// for good, it adds one that never comes.
func (p *pool) plan() {
	p.planned, p.next = p.planned[:0], 0
	for len(p.planned) == 0 {
		p.stretch = min(p.stretch+1+p.stretch/4, maxPlanned)
		p.planned = slices.Grow(p.planned, p.stretch)
		turns := p.planned[:p.stretch]
		for i := range turns {
			turns[i].Time = p.random.Exp()
		}
		p.planned = turns[:p.pick(turns)]
	}
}

// pick turns exponential numbers, given as the turns' times, into changes.
// It returns how many there are, since a part may decline its turn.
func (p *pool) pick(turns []world.Change) (n int) {
	members, down, now, fastest := p.members, p.down, p.horizon, p.fastest
	for i := range turns {
		repairs := fastest[repairing] * float64(down)
		total := repairs + fastest[failing]*float64(len(members)-down)
		now = duration.End(now, turns[i].Time/total)
		if total == 0 {
			turns[n], n = world.Change{Time: never}, n+1
			break
		}
		change := repairing
		if p.random.Float64()*total >= repairs {
			change = failing
		}
		// A failure picks from members[down:], and a repair from members[:down].
		first, count := down*change, down+(len(members)-2*down)*change
		offset, _ := bits.Mul64(p.random.Uint64(), uint64(count))
		picked, border := &members[first+int(offset)], &members[down-1+change]
		m := *picked
		if p.uneven && p.random.Float64()*p.fastest[change] >= p.runs[m.run].rates[change] {
			continue
		}
		*picked, *border = *border, m
		down += 2*change - 1
		turns[n], n = world.Change{Time: now, Part: m.part, Holds: int32(2*change - 1)}, n+1
	}
	p.down, p.horizon = down, now
	return n
}
