package frontier

import (
	"context"
	"slices"

	"dessim.example/dessim.git/internal/progress"
)

// A fate says, for an edge's outcome and end, which slot leads that end's
// cluster afterwards, or that the cluster has left the frontier.
type fate [2][2]uint8

const stranded = 255

func fateOf(m *move, a, b uint8, blocked bool) fate {
	f := fate{{a, b}, {a, b}}
	if !blocked {
		if m.until[a] < m.until[b] {
			a = b
		}
		f[1] = [2]uint8{a, a}
	}
	for _, x := range m.ends {
		for i := range 4 {
			if x.leaves && f[i/2][i%2] == x.slot {
				f[i/2][i%2] = stranded
			}
		}
	}
	return f
}

// A prospect holds the probabilities that a station will be joined to the
// top, will not be, or is in a state that was pruned.
type prospect struct{ up, down, gap float64 }

func (a prospect) plus(weight float64, b prospect) prospect {
	return prospect{a.up + weight*b.up, a.down + weight*b.down, a.gap + weight*b.gap}
}

// A trail is the record of a district's sweep.
type trail struct {
	moves []recorded
	fates [][]fate // for each move at which a station leaves, each state's
	last  int      // states at the end, with the sinks
	// states counts those before all moves.
	states int
}

// trail sweeps with the given options, and adds its own needs to them.
func (d district) trail(ctx context.Context, values []Part, left *Budget, o options) (*trail, error) {
	t := new(trail)
	o.keptBytes, o.layerBytes = o.keptBytes+20, o.layerBytes+int64(24*d.slots)
	o.before = func(m *move, l layer, states int) {
		var f []fate
		if m.ends[0].leaves || m.ends[1].leaves {
			f = make([]fate, states)
			for i := range f {
				a, b, blocked := l.leaders(m, i)
				f[i] = fateOf(m, a, b, blocked)
			}
		}
		t.fates = append(t.fates, f)
	}
	o.after = func(step int, arcs []int32, mass []float64, next int) error {
		t.moves = append(t.moves, recorded{step, slices.Clone(arcs), slices.Clone(mass), next})
		t.states += len(mass)
		return nil
	}
	c, err := d.sweep(progress.Nth(ctx, 0, 2), values, left, &o)
	if err != nil {
		return nil, err
	}
	t.last = len(c.mass)
	return t, nil
}

// retrace goes back along a trail, and shows visit the prospects after and
// before each move: a row for each state, with one for each slot. The top is in
// slot 0.
func (d district) retrace(ctx context.Context, t *trail, values []Part, visit func(move int, later, now []prospect)) error {
	if t.moves == nil {
		return nil
	}
	w := d.slots
	var now []prospect
	later := slices.Repeat([]prospect{{gap: 1}}, w*t.last)
	for i := range t.last {
		later[i*w] = prospect{up: 1}
	}
	pass := &retracing{ctx: progress.Nth(ctx, 1, 2), total: t.states}
	for i, m := range slices.Backward(t.moves) {
		if err := pass.advance(len(m.mass)); err != nil {
			return err
		}
		st := &d.steps[m.step]
		now = resize(now, w*len(m.mass))
		copy(now, later[:w*sinks])
		m.prospects(st, values[st.part], t.fates[i], w, doomed, later, now[w*sinks:])
		visit(i, later, now)
		now, later = later, now
	}
	return nil
}

// reach returns for each station the answer to its being up and joined to the top.
func (d district) reach(ctx context.Context, values []Part, left *Budget) ([]Answer, error) {
	return either(ctx, d.piece, values, left, (*treePlan).reach, func(ctx context.Context) ([]Answer, bool, error) {
		reach, err := d.sweepReach(ctx, values, left)
		return reach, !slices.ContainsFunc(reach, func(a Answer) bool { return !a.Exact }), err
	})
}

func (d district) sweepReach(ctx context.Context, values []Part, left *Budget) ([]Answer, error) {
	t, err := d.trail(ctx, values, left, options{})
	if err != nil {
		return nil, err
	}
	reach := slices.Repeat([]Answer{{Gap: 1}}, len(d.stations))
	reach[slices.IndexFunc(d.stations, func(s station) bool { return s.terminal })] = Answer{Up: 1, Exact: true}
	return reach, d.retrace(ctx, t, values, func(i int, _, now []prospect) {
		for _, x := range d.steps[t.moves[i].step].ends {
			if x.leaves {
				var sum prospect
				for state, mass := range t.moves[i].mass {
					sum = sum.plus(mass, now[state*d.slots+int(x.slot)])
				}
				reach[x.station] = Answer{Up: min(1, sum.up), Down: min(1, sum.down), Gap: min(1, sum.gap), Exact: sum.gap == 0}
			}
		}
	})
}

// prospects finds the rows of the states before a move from those after it. lost
// stands for the prospect of a cluster that has left the frontier.
func (m *recorded) prospects(st *step, p Part, fates []fate, w int, lost prospect, later, now []prospect) {
	for i := range len(m.arcs) / 2 {
		row := now[i*w:][:w]
		down, up := later[int(m.arcs[2*i])*w:][:w], later[int(m.arcs[2*i+1])*w:][:w]
		for slot := range row {
			row[slot] = prospect{}.plus(p.Down, down[slot]).plus(p.Up, up[slot])
		}
		for side, x := range st.ends {
			if x.leaves {
				row[x.slot] = prospect{}.plus(p.Down, inherit(down, fates[i][0][side], lost)).plus(p.Up, inherit(up, fates[i][1][side], lost))
			}
		}
	}
}

// doomed is the prospect of a stranded station.
var doomed = prospect{down: 1}

func inherit(row []prospect, leader uint8, lost prospect) prospect {
	if leader == stranded {
		return lost
	}
	return row[leader]
}
