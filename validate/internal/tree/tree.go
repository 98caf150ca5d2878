// Package tree solves connectivity exactly by dynamic programming over a tree
// decomposition. A sweep along one order carries every hub that it has met; a
// tree settles each district by itself, so its cost follows the treewidth.
//
// A [Plan] is a binary tree with an edge at each leaf. Each node of it has a
// table for the edges below. The table's boundary is the vertices and parts that
// other edges use too. For each case, which says what boundary parts are down, it
// has the probability of each way in which the edges join the boundary vertices.
// A join makes a table from every pair of states of the two below, and sums over
// whatever leaves the boundary.
//
// Which pair gives which state does not depend on the probabilities, so it is
// found once, as a program. A pass up the program gives the probability of
// connection. A pass down it, which is the same sums transposed, gives each
// vertex's reach and each part's importance.
//
// Probabilities are sums of products, and keep their relative precision however
// small they are. Each call runs on one goroutine.
package tree

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"dessim.example/dessim.git/internal/progress"
)

// ErrBudget reports that an answer needs more memory or work than allowed.
var ErrBudget = errors.New("the tree decomposition is too wide for the budget")

// A Graph is connected, has no loops, and has parts that fail independently.
// Parts are numbered from 0, and −1 stands for none.
type Graph struct {
	Vertices []Vertex
	Edges    []Edge
	Parts    int
	// Rooted says that there is one terminal, and that the question is who
	// reaches it. Otherwise it is whether all the terminals are connected.
	Rooted bool
}

// A Vertex blocks all its edges while its part is down. A terminal has no part.
type Vertex struct {
	Part     int32
	Terminal bool
}

// An Edge joins its ends while their parts, its own and its groups are all up.
// A group is a part that edges may share.
type Edge struct {
	A, B   int32
	Part   int32
	Groups []int32
}

// A Part holds the probabilities of being up and down, and the frequency of
// going down.
type Part struct{ Up, Down, Flow float64 }

// A Budget limits one call.
type Budget struct {
	// Memory is in bytes.
	Memory int64
	// Work is in pairs of states. A call deducts what it uses, even if it fails.
	Work int64
	// Spared adds up how much of that was not done, thanks to a kept program.
	Spared int64
	// Kept counts the bytes of the programs that plans keep for their next
	// calls. They take at most a quarter of Memory, and change no answer.
	Kept *atomic.Int64
}

// ReplayGain is about how many times faster it is to follow a record of states with
// plain probabilities than to find those states.
const ReplayGain = 10

// A Plan solves one graph for any probabilities of its parts. It is safe for
// concurrent use.
type Plan struct {
	graph Graph
	// tables has each table after the two that it joins.
	tables []table
	cost   float64

	mu   sync.Mutex
	kept [2]*program // for values, and for importances
}

// Cost is a guess at the pairs of states in all joins, if no vertex fails.
func (p *Plan) Cost() float64 { return p.cost }

// An outcome says when a program follows a part's being down.
type outcome uint8

const (
	// ignored: the part cannot fail.
	ignored outcome = iota
	// probed: it cannot, but its importance is wanted. No case has two such parts down.
	probed
	followed
)

// program returns a program for the parts that leaves room for a pass, and the
// context in which the passes report their progress.
func (p *Plan) program(ctx context.Context, parts []Part, probe bool, pass footprint, b *Budget) (*program, context.Context, error) {
	outcomes, shelf := make([]outcome, len(parts)), 0
	for i, part := range parts {
		if part.Down > 0 || part.Flow > 0 {
			outcomes[i] = followed
		} else if probe {
			outcomes[i], shelf = probed, 1
		}
	}
	old := p.shelved(shelf)
	if old != nil && slices.Equal(old.outcomes, outcomes) && old.fits(pass, b) {
		b.Work -= old.work
		return old, ctx, nil
	}
	p.keep(shelf, nil, b)
	prog, err := compile(progress.Nth(ctx, 0, 2), p, outcomes, pass, b)
	if err == nil {
		p.keep(shelf, prog, b)
	}
	return prog, progress.Nth(ctx, 1, 2), err
}

func (p *Plan) shelved(shelf int) *program {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.kept[shelf]
}

// keep empties a shelf, and puts the program there if there is room.
func (p *Plan) keep(shelf int, prog *program, b *Budget) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if old := p.kept[shelf]; old != nil {
		b.Kept.Add(-old.bytes)
		p.kept[shelf] = nil
	}
	if prog != nil && b.Kept.Load()+prog.bytes <= b.Memory/4 {
		b.Kept.Add(prog.bytes)
		p.kept[shelf] = prog
	}
}
