package routing

// A slab keeps values under small numbers, which can be an event's argument.
type slab[T any] struct {
	items []T
	free  []int
}

func (s *slab[T]) put(item T) (id int) {
	if n := len(s.free) - 1; n >= 0 {
		id, s.free = s.free[n], s.free[:n]
		s.items[id] = item
		return id
	}
	s.items = append(s.items, item)
	return len(s.items) - 1
}

func (s *slab[T]) take(id int) T {
	s.free = append(s.free, id)
	return s.items[id]
}

func (s *slab[T]) clear() { s.items, s.free = s.items[:0], s.free[:0] }
