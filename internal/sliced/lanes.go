package sliced

import (
	"iter"
	"math/bits"
)

// Width is how many snapshots are drawn at once.
const Width = 256

// Lanes is a set of a batch's snapshots, a bit each. It is a struct and not an
// array so that the compiler keeps it in registers.
type Lanes struct{ a, b, c, d uint64 }

var everyLane = Lanes{}.not()

// Between returns the lanes from first up to, but not including, end.
func Between(first, end int) Lanes { return below(end).Without(below(first)) }

func below(end int) Lanes {
	word := func(start int) uint64 { return 1<<max(0, end-start) - 1 }
	return Lanes{word(0), word(64), word(128), word(192)}
}

// And returns the lanes that are in both.
func (l Lanes) And(m Lanes) Lanes { return Lanes{l.a & m.a, l.b & m.b, l.c & m.c, l.d & m.d} }

// Or returns the lanes that are in either.
func (l Lanes) Or(m Lanes) Lanes { return Lanes{l.a | m.a, l.b | m.b, l.c | m.c, l.d | m.d} }

// Without returns the lanes that are not in m.
func (l Lanes) Without(m Lanes) Lanes { return Lanes{l.a &^ m.a, l.b &^ m.b, l.c &^ m.c, l.d &^ m.d} }

func (l Lanes) not() Lanes { return Lanes{^l.a, ^l.b, ^l.c, ^l.d} }

// Empty reports whether there is no lane.
func (l Lanes) Empty() bool { return l.a|l.b|l.c|l.d == 0 }

// Count returns the number of lanes.
func (l Lanes) Count() int64 {
	return int64(bits.OnesCount64(l.a) + bits.OnesCount64(l.b) + bits.OnesCount64(l.c) + bits.OnesCount64(l.d))
}

// All yields the lanes' numbers in order.
func (l Lanes) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range [...]uint64{l.a, l.b, l.c, l.d} {
			for ; word != 0; word &= word - 1 {
				if !yield(64*i + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}
