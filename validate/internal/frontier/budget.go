package frontier

import (
	"math"
	"runtime"
	"sync/atomic"
)

// A Budget limits one call. A zero field means the default. It counts work
// and never seconds, so an answer is the same on every machine, and the same
// to the last bit for any number of workers.
type Budget struct {
	Memory  int64 // bytes; 1 GiB by default
	Work    int64 // state expansions; by default some ten seconds' worth
	Workers int   // all processors by default

	// kept counts the bytes that a solver's pieces keep between calls.
	kept *atomic.Int64
	// pairs is the work that is left for tree decompositions, of mostPairs. They have
	// their own, so that a sweep which fails does not starve them.
	pairs, mostPairs int64
	// spared is how much of the work that was deducted was not done, thanks to a record.
	spared int64
}

const (
	// DefaultMemory is the memory of a zero Budget.
	DefaultMemory = 1 << 30
	defaultWork   = 400_000_000

	// statesPerPair is how many expansions take as long as a tree's pair of states.
	statesPerPair = 2

	// minStates is how many states a layer may keep whatever the budget.
	minStates = 16
	// maxStates keeps positions in a layer well within an int32.
	maxStates = 1 << 27
)

func (b Budget) withDefaults() Budget {
	if b.Memory <= 0 {
		b.Memory = DefaultMemory
	}
	if b.Work <= 0 {
		b.Work = defaultWork
	}
	if b.Workers <= 0 {
		b.Workers = runtime.GOMAXPROCS(0)
	}
	const bytesPerPair = 5
	b.pairs = b.Work / statesPerPair
	b.mostPairs = min(b.pairs, b.Memory/bytesPerPair)
	return b
}

// Admits reports whether a network of that many nodes and links can be prepared.
func (b Budget) Admits(parts int) bool {
	const bytesPerPart, always = 600, 10_000
	return parts <= always || int64(parts) <= min(b.withDefaults().Memory/bytesPerPart, maxStates)
}

// A quota shares a budget between the layers of one sweep.
//
// A sweep first tries for the exact answer, limited by memory alone. Once it
// has lost a state or spent most of its work, it spreads a reserve evenly over
// the remaining layers: bounds improve only slowly with more states.
type quota struct {
	widest  int64 // states that fit in memory at once
	trial   int64 // expansions left for the exact attempt
	reserve int64 // expansions left after it
}

// newQuota plans a sweep whose keys have the given words.
func newQuota(b Budget, words int, o *options) quota {
	// A layer may double before it is pruned. Each state then has two children,
	// with a key, a copy, a tag and an arc each, and two masses and rates.
	// Outgrown buffers add half as much again.
	stateBytes := 3 * (int64(32*words+48) + o.layerBytes)
	memory, work := b.Memory, max(0, b.Work)/workPerState(words)
	if o.keptBytes > 0 {
		memory /= 4
		work = min(work, 3*memory/o.keptBytes)
	}
	r := quota{widest: min(maxStates, max(minStates, memory/stateBytes))}
	if !o.exactOnly {
		r.reserve = work / 8
	}
	r.trial = work - r.reserve
	return r
}

// workPerState is the cost of expanding a state, relative to a packed one.
func workPerState(words int) int64 {
	if words == 1 {
		return 1
	}
	return int64(2 + words/2)
}

// grant returns how many of a layer's states may be expanded.
func (r *quota) grant(states, layersLeft int) int {
	n := int64(states)
	if n <= r.widest && n <= r.trial {
		r.trial -= n
		return states
	}
	r.trial = 0
	n = min(n, r.widest, max(minStates, r.reserve/int64(layersLeft)))
	r.reserve -= n
	return int(n)
}

// prune sends all but the `keep` likeliest states to the unresolved sink.
// Masses are ranked by their binary exponent and two more bits, which is
// close enough and takes linear time.
func prune(arcs []int32, mass []float64, keep int) {
	class := func(m float64) int {
		return int(min(1023, (math.Float64bits(2)-math.Float64bits(m))>>50))
	}
	var count [1024]int
	for _, m := range mass {
		count[class(m)]++
	}
	last := 0
	for ; count[last] < keep; last++ {
		keep -= count[last]
	}
	for i, m := range mass {
		if c := class(m); c == last && keep > 0 {
			keep--
		} else if c >= last {
			arcs[2*i], arcs[2*i+1] = sinkGap, sinkGap
		}
	}
}
