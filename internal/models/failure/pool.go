package failure

import (
	"math"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

var never = math.Inf(1)

// A pool superposes exponential parts into one Poisson process, whose rate is
// the sum of theirs and whose every event picks a part in proportion to its rate.
//
// A part waits in a bin with others whose next change is of the same kind and
// within a factor of two in rate. All are picked at the bin's highest rate, and
// a slower one then declines its turn with the right probability. The cost of
// an event thus depends on the spread of the rates and not on their number.
type pool struct {
	w      *world.World
	random sim.Stream
	bins   []bin
	kinds  []kind
	runs   []run
	total  float64 // of the bins' rates
}

type bin struct {
	members []member
	rate    float64 // of the fastest kind
	down    bool
	uneven  bool // some kind is slower
}

type member struct {
	part world.Part
	kind int32
}

// A kind is a pair of rates. Its arrays are indexed by state: up, then down.
type kind struct {
	rate [2]float64
	bin  [2]int32 // −1 for a part that stays down
}

// A run is consecutive links, or consecutive nodes, of one kind.
type run struct {
	first member
	count int32
}

const stride = world.Part(2) // from one link or node to the next

func newPool(w *world.World, mine func(*network.Law) bool) *pool {
	p := &pool{w: w}
	kinds, bins := map[[2]float64]int32{}, map[[2]int]int32{}
	var last *network.Law
	var k int32
	for part, law := range laws(w.Network()) {
		if !mine(law) {
			continue
		}
		if law != last {
			last, k = law, p.kindOf(law, kinds, bins)
		}
		if n := len(p.runs) - 1; n >= 0 && p.runs[n].first == (member{part - stride*world.Part(p.runs[n].count), k}) {
			p.runs[n].count++
		} else {
			p.runs = append(p.runs, run{member{part, k}, 1})
		}
	}
	if len(p.runs) == 0 {
		return nil
	}
	sizes := make([]int32, len(p.bins))
	for _, r := range p.runs {
		sizes[p.kinds[r.first.kind].bin[0]] += r.count
	}
	for i, size := range sizes {
		p.bins[i].members = make([]member, 0, size)
	}
	return p
}

// kindOf returns the number of law's kind, adding the kind and its bins if they are new.
func (p *pool) kindOf(law *network.Law, kinds map[[2]float64]int32, bins map[[2]int]int32) int32 {
	k := kind{rate: [2]float64{1 / law.Life.Mean}, bin: [2]int32{-1, -1}}
	if law.Repair != nil {
		k.rate[1] = 1 / law.Repair.Mean
	}
	if i, known := kinds[k.rate]; known {
		return i
	}
	for state, rate := range k.rate {
		if rate == 0 {
			continue
		}
		key := [2]int{state, math.Ilogb(rate)}
		if _, known := bins[key]; !known {
			bins[key] = int32(len(p.bins))
			p.bins = append(p.bins, bin{rate: rate, down: state == 1})
		}
		k.bin[state] = bins[key]
		b := &p.bins[bins[key]]
		b.rate, b.uneven = max(b.rate, rate), b.uneven || b.rate != rate
	}
	kinds[k.rate] = int32(len(p.kinds))
	p.kinds = append(p.kinds, k)
	return kinds[k.rate]
}

func (p *pool) start() {
	p.random = p.w.Stream("superposed", 0)
	for i := range p.bins {
		p.bins[i].members = p.bins[i].members[:0]
	}
	for _, r := range p.runs {
		k, downShare := &p.kinds[r.first.kind], 0.0
		if p.w.Steady() && k.rate[1] > 0 {
			downShare = k.rate[0] / (k.rate[0] + k.rate[1])
		}
		for m, left := r.first, r.count; left > 0; m.part, left = m.part+stride, left-1 {
			b := &p.bins[k.bin[0]]
			if downShare > 0 && p.random.Float64() < downShare {
				b = &p.bins[k.bin[1]]
				fail(p.w, m.part)
			}
			b.members = append(b.members, m)
		}
	}
	p.w.Calendar().After(p.wait(), p, 0)
}

// wait returns the time to the next turn; +Inf if every part is down for good.
func (p *pool) wait() float64 {
	total := 0.0
	for i := range p.bins {
		total += p.bins[i].rate * float64(len(p.bins[i].members))
	}
	p.total = total
	return p.random.Exp() / total
}

// Handle takes turns for as long as no other event is due.
func (p *pool) Handle(int) {
	for {
		p.turn()
		if t := p.w.Now() + p.wait(); !p.w.Leap(t) {
			p.w.Calendar().At(t, 0, p, 0)
			return
		}
	}
}

// turn picks a part and, unless it declines, changes its state.
func (p *pool) turn() {
	// The sum repeats the one in wait, so it passes x in a bin that has members.
	x, i := p.random.Float64()*p.total, 0
	for sum := 0.0; ; i++ {
		if sum += p.bins[i].rate * float64(len(p.bins[i].members)); x < sum {
			break
		}
	}
	from := &p.bins[i]
	j, last := p.random.IntN(len(from.members)), len(from.members)-1
	m, state := from.members[j], 0
	if from.down {
		state = 1
	}
	k := &p.kinds[m.kind]
	if from.uneven && p.random.Float64()*from.rate >= k.rate[state] {
		return
	}
	from.members[j] = from.members[last]
	from.members = from.members[:last]
	if to := k.bin[1-state]; to >= 0 {
		p.bins[to].members = append(p.bins[to].members, m)
	}
	if from.down {
		repair(p.w, m.part)
	} else {
		fail(p.w, m.part)
	}
}
