package frontier

import (
	"container/heap"
	"context"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/validate/internal/criterion"
	"dessim.example/dessim.git/validate/internal/double"
)

// A boxSearch solves any monotone criterion by the state-space
// decomposition of Doulliez and Jamoulle.
//
// A box fixes some parts and leaves the rest free. If the network is down with
// all the free ones up, the whole box is down. Otherwise a witness says which
// of them keep it up. Either those all work, or one is the first that does not,
// and each of the latter events is a smaller box. The likeliest box is split
// first, so stopping at any time leaves rigorous bounds.
type boxSearch struct {
	*circuit
	evaluator *criterion.Evaluator
	values    []Part
	// probe also follows outcomes of probability 0, one at a time.
	probe bool
	// members lists the elements of each group, and groupsOf the groups of each element.
	members, groupsOf [][]int

	boxes []box
	open  []int32 // a heap of those not yet judged
	state []fixing
	free  []term
	// up and down are the masses judged so far.
	up, down float64
}

// A box fixes what its parent does, its elder siblings' parts up, and its own part down.
type box struct {
	mass   float64
	parent int32
	part   term
	// Its children are the boxes from first to end. first is 0 unless it has been split.
	first, end int32
	zeros      uint8 // outcomes of probability 0 among those fixed, up to 2
}

type fixing uint8

const (
	unfixed fixing = iota
	fixedUp
	fixedDown
)

func (s *Solver) newBoxSearch(values []Part, probe bool) *boxSearch {
	links := len(s.net.Links)
	d := &boxSearch{circuit: &s.system.circuit, evaluator: criterion.New(s.net), values: values, probe: probe, groupsOf: make([][]int, links+len(s.net.Nodes))}
	for g, group := range s.net.Groups {
		members := slices.Clone(group.Links)
		for _, v := range group.Nodes {
			members = append(members, links+v)
		}
		for _, e := range members {
			d.groupsOf[e] = append(d.groupsOf[e], g)
		}
		d.members = append(d.members, members)
	}
	d.boxes, d.open, d.state = []box{{mass: 1, parent: -1}}, []int32{0}, make([]fixing, d.gate(0))
	return d
}

// run judges boxes until none is open, or the budget is spent.
func (d *boxSearch) run(ctx context.Context, budget Budget) error {
	// A sweep's unit of work takes about as long as four arcs here. Bounds improve
	// slowly, so they get a third of the time.
	const arcsPerWork, bytesPerBox = 4.0 / 3, 200
	for judged := 0; len(d.open) > 0; judged++ {
		spent := float64(d.evaluator.Work()+len(d.state)*judged) / (arcsPerWork * float64(budget.Work))
		if judged >= minStates && (spent > 1 || int64(len(d.boxes)) > budget.Memory/bytesPerBox) {
			break
		}
		if judged%256 == 0 {
			progress.Report(ctx, max(spent, float64(len(d.boxes))*bytesPerBox/float64(budget.Memory)))
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		d.judge(heap.Pop(d).(int32))
	}
	return nil
}

func (d *boxSearch) judge(i int32) {
	d.enter(i)
	mass, zeros := d.boxes[i].mass, d.boxes[i].zeros
	if !d.evaluator.Up() {
		d.down += mass
		return
	}
	first := int32(len(d.boxes))
	for _, t := range d.freeWitness() {
		p, child := d.values[t], box{parent: i, part: t, zeros: zeros}
		child.mass = mass * p.Down
		if p.Down == 0 {
			child.zeros = min(2, zeros+1)
		}
		d.boxes = append(d.boxes, child)
		if child.zeros < 2 {
			heap.Push(d, int32(len(d.boxes)-1))
		}
		mass *= p.Up
		if p.Up == 0 {
			zeros = min(2, zeros+1)
		}
	}
	d.boxes[i].first, d.boxes[i].end = first, int32(len(d.boxes))
	d.up += mass
}

// enter gives the evaluator the best state of a box.
func (d *boxSearch) enter(i int32) {
	// Beyond one outcome of probability 0 no other is of interest.
	probing := d.probe && d.boxes[i].zeros == 0
	for t := range d.state {
		switch p := d.values[t]; {
		case !probing && !p.mayFail():
			d.state[t] = fixedUp
		case !probing && !p.mayWork():
			d.state[t] = fixedDown
		default:
			d.state[t] = unfixed
		}
	}
	for b := d.boxes[i]; b.parent >= 0; i, b = b.parent, d.boxes[b.parent] {
		d.state[b.part] = fixedDown
		for _, elder := range d.boxes[d.boxes[b.parent].first:i] {
			d.state[elder.part] = fixedUp
		}
	}
	down := d.evaluator.Down
	for e := range down {
		down[e] = d.state[d.termOf(e)] == fixedDown
	}
	for g, members := range d.members {
		for k := 0; k < len(members) && d.state[d.group(g)] == fixedDown; k++ {
			down[members[k]] = true
		}
	}
}

func (d *boxSearch) termOf(element int) term {
	if element < d.links {
		return d.link(element)
	}
	return d.node(element - d.links)
}

// freeWitness returns the parts that the witness needs and the box leaves free.
func (d *boxSearch) freeWitness() []term {
	d.free = d.free[:0]
	need := func(t term) {
		if d.state[t] == unfixed {
			d.state[t], d.free = fixedUp, append(d.free, t)
		}
	}
	for _, e := range d.evaluator.Witness() {
		need(d.termOf(e))
		for _, g := range d.groupsOf[e] {
			need(d.group(g))
		}
	}
	return d.free
}

func (d *boxSearch) solve(ctx context.Context, budget Budget) (Answer, error) {
	err := d.run(ctx, budget)
	a := Answer{Up: min(1, d.up), Down: min(1, d.down), Exact: len(d.open) == 0, Method: ByBoxes}
	for _, i := range d.open {
		a.Gap += d.boxes[i].mass
	}
	if a.Exact && slices.ContainsFunc(d.values, func(p Part) bool { return p.Flow > 0 }) {
		for t, importance := range d.gains() {
			a.Frequency += importance * d.values[t].Flow
		}
	}
	return a, err
}

func (d *boxSearch) importance(ctx context.Context, budget Budget) ([]float64, error) {
	if err := d.run(ctx, budget); err != nil {
		return nil, err
	}
	if len(d.open) > 0 {
		return nil, ErrBudget
	}
	return d.gains(), nil
}

// gains returns each term's importance: the difference that it makes wherever a
// box is split on it, weighted by the chance of coming there.
func (d *boxSearch) gains() []float64 {
	// Each box gets its probability of the rarer verdict.
	ifUp, ifDown := double.Number{}, double.Number{High: 1}
	if d.up < d.down {
		ifUp, ifDown = ifDown, ifUp
	}
	value, importance := make([]double.Number, len(d.boxes)), make([]float64, len(d.values))
	var gains []float64
	for i, b := range slices.Backward(d.boxes) {
		value[i] = ifDown
		if b.first == 0 {
			continue
		}
		value[i], gains = ifUp, resize(gains, int(b.end-b.first))
		for child := b.end - 1; child >= b.first; child-- {
			value[i], gains[child-b.first] = weighOutcomes(d.values[d.boxes[child].part], value[child], value[i])
		}
		mass := b.mass
		for k, child := range d.boxes[b.first:b.end] {
			importance[child.part] += mass * gains[k]
			mass *= d.values[child.part].Up
		}
	}
	return importance
}

// The open boxes are a heap, with the likeliest first.
func (d *boxSearch) Len() int           { return len(d.open) }
func (d *boxSearch) Less(i, j int) bool { return d.boxes[d.open[i]].mass > d.boxes[d.open[j]].mass }
func (d *boxSearch) Swap(i, j int)      { d.open[i], d.open[j] = d.open[j], d.open[i] }
func (d *boxSearch) Push(i any)         { d.open = append(d.open, i.(int32)) }

func (d *boxSearch) Pop() any {
	last := d.open[len(d.open)-1]
	d.open = d.open[:len(d.open)-1]
	return last
}
