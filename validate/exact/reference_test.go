package exact

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"dessim.example/dessim.git/models/network"
)

// A reference is a network's chain, built from the manual's rules with none of
// the solver's code, and solved by dense linear algebra.
type reference struct {
	net    *network.Network
	parts  []Part
	states []situation
	q      *mat.Dense
}

// A situation is indexed by the reference's parts.
type situation struct {
	stage [8]int
	// queued is a failed part's place in the order of arrival, from 1, or 0 once a crew has it.
	queued                   [8]int
	failed, unhandled, spare [8]bool
}

func (r *reference) law(i int) *network.Law {
	switch p := r.parts[i]; p.Kind {
	case Link:
		return r.net.Links[p.Index].Law
	case Node:
		return r.net.Nodes[p.Index].Law
	default:
		return r.net.Groups[p.Index].Law
	}
}

func (r *reference) members(set network.Standby) (members []int) {
	for _, v := range set.Nodes {
		members = append(members, slices.Index(r.parts, Part{Node, v}))
	}
	for _, l := range set.Links {
		members = append(members, slices.Index(r.parts, Part{Link, l}))
	}
	return members
}

// usable takes no account of the part's own being a spare if asIfInUse is set.
func (r *reference) usable(x *situation, p Part, asIfInUse bool) bool {
	for i, q := range r.parts {
		nodes, links := q.Members(r.net)
		holds := p.Kind == Node && slices.Contains(nodes, p.Index) || p.Kind == Link && slices.Contains(links, p.Index)
		if x.unhandled[i] || holds && (x.failed[i] || x.spare[i] && !asIfInUse) {
			return false
		}
	}
	if p.Kind == Node {
		return true
	}
	l := r.net.Links[p.Index]
	return r.usable(x, Part{Node, int(l.From)}, false) && r.usable(x, Part{Node, int(l.To)}, false)
}

// served reports whether a node is reached from node 0.
func (r *reference) served(x *situation, node int) bool {
	reached := make([]bool, len(r.net.Nodes))
	reached[0] = r.usable(x, Part{Node, 0}, false)
	for range reached {
		for i, l := range r.net.Links {
			if (reached[l.From] || reached[l.To]) && r.usable(x, Part{Link, i}, false) {
				reached[l.From], reached[l.To] = true, true
			}
		}
	}
	return reached[node]
}

func (r *reference) up(x *situation) bool { return r.served(x, r.net.Terminals[0]) }

// settle sends out the crews and calls up the spares. Sets of nodes must come first.
func (r *reference) settle(x *situation) {
	busy, next := 0, -1
	for i, p := range r.parts {
		switch {
		case x.queued[i] > 0:
			if next < 0 || r.law(i).Priority > r.law(next).Priority || r.law(i).Priority == r.law(next).Priority && x.queued[i] < x.queued[next] {
				next = i
			}
		case x.failed[i] && p.Kind != Group && r.law(i).Repair != nil:
			busy++
		}
	}
	if next >= 0 && (r.net.Crews == 0 || busy < r.net.Crews) {
		place := x.queued[next]
		x.queued[next] = 0
		for i := range x.queued {
			if x.queued[i] > place {
				x.queued[i]--
			}
		}
	}
	for _, set := range r.net.Standby {
		members, vacant := r.members(set), set.Active
		serves := func(i int) bool { return r.usable(x, r.parts[i], true) }
		take := func(fit func(int) bool) bool {
			k := slices.IndexFunc(members, func(i int) bool { return x.spare[i] && fit(i) })
			if k >= 0 {
				x.spare[members[k]] = false
			}
			return k >= 0
		}
		for _, i := range members {
			if x.spare[i] = x.spare[i] || x.failed[i]; !x.spare[i] {
				vacant--
			}
		}
		for ; vacant > 0 && take(serves); vacant-- {
		}
		for _, i := range members {
			x.spare[i] = x.spare[i] || !serves(i) && take(serves)
		}
		for ; vacant > 0 && take(func(i int) bool { return !x.failed[i] }); vacant-- {
		}
	}
}

func shapeOf(d *network.Dist) int { return max(1, int(d.Shape)) }

// moves calls add for each way in which part i can change.
func (r *reference) moves(x situation, i int, add func(situation, float64)) {
	law := r.law(i)
	switch {
	case law == nil:
	case !x.failed[i]:
		rate := float64(shapeOf(law.Life)) / law.Life.Mean
		for _, set := range r.net.Standby {
			if x.spare[i] && slices.Contains(r.members(set), i) {
				rate *= set.Dormant
			}
		}
		if x.stage[i]++; x.stage[i] < shapeOf(law.Life) {
			add(x, rate)
			return
		}
		x.stage[i], x.failed[i] = 0, true
		if law.Repair != nil && r.parts[i].Kind != Group {
			x.queued[i] = slices.Max(x.queued[:]) + 1
		}
		add(x, rate*(1-law.Uncovered))
		x.unhandled[i] = true
		add(x, rate*law.Uncovered)
	case law.Repair != nil && x.queued[i] == 0:
		job := slices.Repeat([]*network.Dist{law.Repair}, shapeOf(law.Repair))
		if travel := r.net.TravelTime; travel != nil && r.parts[i].Kind != Group {
			job = append(slices.Repeat([]*network.Dist{travel}, shapeOf(travel)), job...)
		}
		d := job[x.stage[i]]
		if x.stage[i]++; x.stage[i] == len(job) {
			x.stage[i], x.failed[i], x.unhandled[i] = 0, false, false
		}
		add(x, float64(shapeOf(d))/d.Mean)
	}
}

// newReference returns nil for a chain of more than so many states.
func newReference(net *network.Network, most int) *reference {
	r := &reference{net: net, parts: Parts(net)}
	var first situation
	for _, set := range net.Standby {
		for _, i := range r.members(set)[set.Active:] {
			first.spare[i] = true
		}
	}
	r.states = []situation{first}
	number, q := map[situation]int{first: 0}, mat.NewDense(most+20, most+20, nil)
	for from := 0; from < len(r.states); from++ {
		if len(r.states) > most {
			return nil
		}
		for i := range r.parts {
			r.moves(r.states[from], i, func(x situation, rate float64) {
				if rate == 0 {
					return
				}
				r.settle(&x)
				if _, known := number[x]; !known {
					number[x], r.states = len(r.states), append(r.states, x)
				}
				q.Set(from, number[x], q.At(from, number[x])+rate)
				q.Set(from, from, q.At(from, from)-rate)
			})
		}
	}
	r.q = mat.DenseCopyOf(q.Slice(0, len(r.states), 0, len(r.states)))
	return r
}

func (r *reference) vector(of func(x *situation) float64) *mat.VecDense {
	v := mat.NewVecDense(len(r.states), nil)
	for i := range r.states {
		v.SetVec(i, of(&r.states[i]))
	}
	return v
}

func (r *reference) where(holds func(x *situation) bool) *mat.VecDense {
	return r.vector(func(x *situation) float64 {
		if holds(x) {
			return 1
		}
		return 0
	})
}

// allUp gives each part the stages that it may have passed by its age.
func (r *reference) allUp() *mat.VecDense {
	start := r.vector(func(x *situation) float64 {
		if x.failed != [8]bool{} || x.spare != r.states[0].spare {
			return 0
		}
		chance := 1.0
		for i := range r.parts {
			law := r.law(i)
			chance *= math.Pow(law.Age*float64(shapeOf(law.Life))/law.Life.Mean, float64(x.stage[i])) / math.Gamma(float64(x.stage[i]+1))
		}
		return chance
	})
	start.ScaleVec(1/mat.Sum(start), start)
	return start
}

func (r *reference) stationary() *mat.VecDense {
	n := len(r.states)
	a, b := mat.DenseCopyOf(r.q.T()), mat.NewVecDense(n, nil)
	a.SetRow(0, slices.Repeat([]float64{1}, n))
	b.SetVec(0, 1)
	return solved(a, b)
}

func solved(a mat.Matrix, b *mat.VecDense) *mat.VecDense {
	var x mat.VecDense
	if err := x.SolveVec(a, b); err != nil {
		panic(err)
	}
	return &x
}

// ending returns the generator in which a down state is never left, or is left
// for nowhere at the given rate.
func (r *reference) ending(rate float64) *mat.Dense {
	q := mat.DenseCopyOf(r.q)
	for i := range r.states {
		if !r.up(&r.states[i]) {
			q.SetRow(i, make([]float64, len(r.states)))
			q.Set(i, i, -rate)
		}
	}
	return q
}

func (r *reference) upAt(q *mat.Dense, start *mat.VecDense, t float64) float64 {
	var p mat.Dense
	p.Scale(t, q)
	p.Exp(mat.DenseCopyOf(&p))
	return mat.Inner(start, &p, r.where(r.up))
}

func (r *reference) mtff(start *mat.VecDense) float64 {
	return -mat.Dot(start, solved(r.ending(1), r.where(r.up)))
}

func (r *reference) frequency(shares *mat.VecDense) float64 {
	var inUp mat.VecDense
	inUp.MulElemVec(shares, r.where(r.up))
	return mat.Inner(&inUp, r.q, r.where(func(x *situation) bool { return !r.up(x) }))
}
