package products

import "container/heap"

// A queue yields its items least first, and equal ones in order of arrival.
type queue[T any] struct {
	entries []entry[T]
	arrived int
}

type entry[T any] struct {
	key     float64
	arrival int
	item    T
}

func (q *queue[T]) add(key float64, item T) {
	q.arrived++
	heap.Push(q, entry[T]{key, q.arrived, item})
}

func (q *queue[T]) take() T { return heap.Pop(q).(entry[T]).item }

func (q *queue[T]) Len() int      { return len(q.entries) }
func (q *queue[T]) Swap(i, j int) { q.entries[i], q.entries[j] = q.entries[j], q.entries[i] }
func (q *queue[T]) Push(e any)    { q.entries = append(q.entries, e.(entry[T])) }

func (q *queue[T]) Less(i, j int) bool {
	a, b := q.entries[i], q.entries[j]
	return a.key < b.key || a.key == b.key && a.arrival < b.arrival
}

func (q *queue[T]) Pop() any {
	last := q.entries[len(q.entries)-1]
	q.entries = q.entries[:len(q.entries)-1]
	return last
}
