package markov

import "testing"

// BenchmarkCrews builds and solves a chain of 13,700 states.
func BenchmarkCrews(b *testing.B) {
	net := parallel(7, law(1, 10))
	net.Crews = 1
	for b.Loop() {
		_, _, _ = must(NewFull(b.Context(), net, Budget{})).LongRun(b.Context())
	}
}
