package tree

import (
	"context"
	"slices"

	"dessim.example/dessim.git/internal/progress"
)

// Reach returns for each vertex of a rooted graph the probabilities that it is, and
// is not, up and joined to the root. Every Flow is 0.
func (p *Plan) Reach(ctx context.Context, parts []Part, b *Budget) ([]Part, error) {
	prog, ctx, err := p.program(ctx, parts, false, footprint{state: 8, liveCell: 16}, b)
	if err != nil {
		return nil, err
	}
	mass, err := prog.masses(prog.paced(progress.Step(ctx, 0, 0.1), 1), parts)
	if err != nil {
		return nil, err
	}
	down, err := prog.prospects(prog.paced(progress.Step(ctx, 0.1, 0.8), 1), parts, mass, lost, len(p.graph.Vertices))
	if err != nil {
		return nil, err
	}
	reach := make([]Part, len(down))
	for v := range reach {
		reach[v] = Part{Up: 1 - down[v], Down: down[v]}
	}
	// The complement of a probability up to a half has all its digits.
	if slices.Max(down) <= 0.5 {
		return reach, nil
	}
	up, err := prog.prospects(prog.paced(progress.Step(ctx, 0.8, 1), 1), parts, mass, served, len(reach))
	if err != nil {
		return nil, err
	}
	for v := range reach {
		if down[v] > 0.5 {
			reach[v] = Part{Up: up[v], Down: min(1, down[v])}
		}
	}
	return reach, nil
}

// The last table has one state, and only the root on its boundary. These are its
// prospects of each fate.
var lost, served = [2]float64{stranded: 1}, [2]float64{1 + stranded: 1}

// A descent holds the prospects of the tables that a pass down has reached and not
// yet left. A state's prospects are a row: for each column, the probability that the
// rest of the graph brings about the state's case and gives that column's block the
// fate in question.
type descent struct {
	rows  map[*step][]float64
	spare [][]float64
}

func newDescent(p *program, fate [2]float64) *descent {
	return &descent{rows: map[*step][]float64{&p.steps[len(p.steps)-1]: fate[:]}}
}

// open returns zero prospects for a step, in the least spare room that holds them.
func (d *descent) open(s *step) []float64 {
	size, best := s.states*s.columns(), -1
	for i, room := range d.spare {
		if cap(room) >= size && cap(room) <= 4*size && (best < 0 || cap(room) < cap(d.spare[best])) {
			best = i
		}
	}
	if best < 0 {
		d.rows[s] = make([]float64, size)
	} else {
		d.rows[s] = d.spare[best][:size]
		d.spare = slices.Delete(d.spare, best, best+1)
		clear(d.rows[s])
	}
	return d.rows[s]
}

// below opens those of the tables below a step that have inner vertices.
func (d *descent) below(s *step) (rowsA, rowsB []float64) {
	if s.a.inner {
		rowsA = d.open(s.a)
	}
	if s.b.inner {
		rowsB = d.open(s.b)
	}
	return rowsA, rowsB
}

func (d *descent) close(s *step) {
	const mostSpare = 3
	d.spare = append(d.spare, d.rows[s])
	d.spare = slices.Delete(d.spare, 0, max(0, len(d.spare)-mostSpare))
	delete(d.rows, s)
}

// prospects passes down, and returns the probability that each vertex has the fate.
func (p *program) prospects(pace *pace, parts []Part, mass []float64, fate [2]float64, vertices int) ([]float64, error) {
	d, chances := newDescent(p, fate), make([]float64, vertices)
	for i := len(p.steps) - 1; i >= 0; i-- {
		s := &p.steps[i]
		if !s.inner {
			continue
		}
		rowsA, rowsB := d.below(s)
		if err := s.descend(pace, s.factors(parts, mass), d.rows[s], rowsA, rowsB, chances); err != nil {
			return nil, err
		}
		d.close(s)
	}
	return chances, nil
}

// A joinRow has the columns of a table, and then one for each leaving vertex. It
// is longer than any join, so that a masked index needs no check.
type joinRow [32]float64

func (r *joinRow) slot(slot uint8) *float64 { return &r[(1+slot)&31] }

// load fills the row for a pair, given the prospects of the state that it makes.
func (r *joinRow) load(prospects []float64, heirs []uint8) {
	copy(r[:], prospects)
	for i, heir := range heirs {
		r[(len(prospects)+i)&31] = prospects[heir]
	}
}

// credit adds a multiple of the row to the prospects of a state from below.
func (r *joinRow) credit(prospects []float64, slots []uint8, weight float64) {
	prospects[stranded] += weight * r[stranded]
	prospects = prospects[1:][:len(slots)]
	for i, slot := range slots {
		prospects[i] += weight * *r.slot(slot)
	}
}

// descend adds a step's prospects to those of the tables below, where they are not
// nil, and to the chances of the vertices that leave here.
func (s *step) descend(pace *pace, f factors, above, rowsA, rowsB, chances []float64) error {
	next, heirs := s.next, s.heirs
	width, widthA, widthB, leaving := s.columns(), s.a.columns(), s.b.columns(), len(s.leaving())
	var sum, pair, total joinRow
	for _, b := range s.blocks {
		if err := pace.pass(&b); err != nil {
			return err
		}
		chance, massB := f.chance(b.down), f.b[b.b0:b.b1]
		clear(total[:leaving])
		for i, a := range f.a[b.a0:b.a1] {
			kept, left := sum[:width], sum[width:][:leaving]
			clear(sum[:width+leaving])
			for j, k := range next[:len(massB)] {
				row, m := above[int(k)*width:][:len(kept)], massB[j]
				for column, x := range row {
					kept[column] += m * x
				}
				for v, heir := range heirs[:len(left)] {
					left[v] += m * row[heir]
				}
				if rowsB != nil {
					pair.load(row, heirs[:leaving])
					pair.credit(rowsB[(int(b.b0)+j)*widthB:], s.slotsB, chance*a)
				}
				heirs = heirs[leaving:]
			}
			next = next[len(massB):]
			if rowsA != nil {
				sum.credit(rowsA[(int(b.a0)+i)*widthA:], s.slotsA, chance)
			}
			for v, x := range left {
				total[v] += a * x
			}
		}
		for i, v := range s.leaving() {
			chances[v] += chance * total[i]
		}
	}
	return nil
}
