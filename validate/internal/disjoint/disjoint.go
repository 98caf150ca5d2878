// Package disjoint is the union-find structure of the analytic engines.
package disjoint

// Sets divides the numbers below its length into sets.
type Sets []int32

// New returns n sets of one number each.
func New(n int) Sets {
	s := make(Sets, n)
	s.Separate()
	return s
}

// Separate puts each number in a set of its own again.
func (s Sets) Separate() {
	for i := range s {
		s[i] = int32(i)
	}
}

// Find returns the greatest number in i's set.
func (s Sets) Find(i int32) int32 {
	for s[i] != i {
		s[i] = s[s[i]]
		i = s[i]
	}
	return i
}

// Join merges the sets of i and j, and reports whether they were apart.
func (s Sets) Join(i, j int32) bool {
	i, j = s.Find(i), s.Find(j)
	s[min(i, j)] = max(i, j)
	return i != j
}
