package fading

import (
	"fmt"
	"slices"
	"testing"
)

func BenchmarkOutage(b *testing.B) {
	for _, interferers := range []int{0, 1, 2, 8} {
		for _, terms := range [][2]float64{{0, 0}, {8.2, 0}, {0, 8}, {8.2, 8}} {
			r := Reception{Rician{20, 3}, slices.Repeat([]Rician{{0.3, 2}}, interferers), 1, 2, terms[0], terms[1]}
			b.Run(fmt.Sprintf("interferers=%d/shadow=%g/spread=%g", interferers, terms[0], terms[1]), func(b *testing.B) {
				for b.Loop() {
					r.Outage()
				}
			})
		}
	}
}
