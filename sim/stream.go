package sim

import (
	"math"
	"math/bits"
)

// Seeds is the family of random streams of one replication.
type Seeds struct {
	Seed        uint64
	Replication int64
}

// Stream returns the stream for a purpose and an entity, such as "arrivals"
// and a station's number. It depends on those and on s alone, so a model that
// draws more from one stream leaves every other as it was.
func (s Seeds) Stream(purpose string, entity uint64) Stream {
	// Three Feistel rounds: under one seed and purpose, no two pairs of
	// replication and entity share a state.
	key := s.key(purpose)
	a, b := uint64(s.Replication), entity
	a ^= mix(b + key)
	b ^= mix(a + bits.RotateLeft64(key, 21))
	a ^= mix(b + bits.RotateLeft64(key, 42))
	if a|b == 0 {
		a = golden // the generator's one forbidden state
	}
	return Stream{a, b}
}

// Derive returns a family for the same replication that is independent of s
// and of those derived for other purposes.
func (s Seeds) Derive(purpose string) Seeds {
	return Seeds{mix(^s.key(purpose)), s.Replication}
}

func (s Seeds) key(purpose string) uint64 {
	h := mix(s.Seed + golden)
	for i := range len(purpose) {
		h = (h ^ uint64(purpose[i])) * 0x100000001b3 // as in FNV-1a
	}
	return mix(h)
}

const golden = 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio

// mix is the bijective finaliser of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// A Stream is a sequence of random numbers, from Blackman and Vigna's
// xoroshiro128++. Get one from [Seeds.Stream]; the zero Stream is not random.
// A copy repeats the original's numbers. A *Stream is a math/rand/v2 Source.
type Stream struct{ a, b uint64 }

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() uint64 {
	a, b := s.a, s.b
	x := a ^ b
	s.a, s.b = bits.RotateLeft64(a, 49)^x^x<<21, bits.RotateLeft64(x, 28)
	return bits.RotateLeft64(a+b, 17) + a
}

// Float64 returns a uniform number in [0, 1).
func (s *Stream) Float64() float64 { return float64(int64(s.Uint64()>>11)) * 0x1p-53 }

// IntN returns a uniform integer in [0, n). It panics unless n is positive.
func (s *Stream) IntN(n int) int {
	if n <= 0 {
		panic("sim: IntN needs a positive bound")
	}
	for {
		// Rejecting the lowest 2⁶⁴ mod n remainders leaves no bias.
		hi, lo := bits.Mul64(s.Uint64(), uint64(n))
		if lo >= uint64(n) || lo >= -uint64(n)%uint64(n) {
			return int(hi)
		}
	}
}

// Normal returns a normal number of mean 0 and variance 1.
func (s *Stream) Normal() float64 {
	return math.Sqrt(2*s.Exp()) * math.Cos(2*math.Pi*s.Float64())
}

// Exp returns an exponential number of mean 1. It is positive.
func (s *Stream) Exp() float64 {
	for base := 0.0; ; {
		u := s.Uint64()
		i := u & (layers - 1)
		x := float64(int64(u>>11|1)) * 0x1p-53 * layerEdge[i]
		switch {
		case x < layerEdge[i+1]:
			return base + x
		case i == 0:
			base += layerEdge[1] // the tail is the whole again, shifted
		case layerFoot[i]+s.Float64()*(layerFoot[i+1]-layerFoot[i]) < math.Exp(-x):
			return base + x
		}
	}
}

// Exp uses Marsaglia and Tsang's ziggurat: the density is covered by layers
// of equal area, layer i reaching from height layerFoot[i] to the next and
// out to layerEdge[i]. The excess width of layer 0 stands for the tail.
const layers = 256

var layerEdge, layerFoot = ziggurat()

func ziggurat() (edge, foot [layers + 1]float64) {
	const tail = 7.69711747013104972 // with this, the top layer ends at height 1
	area := (tail + 1) * math.Exp(-tail)
	edge[0], edge[1], foot[1] = tail+1, tail, math.Exp(-tail)
	for i := 2; i < layers; i++ {
		foot[i] = foot[i-1] + area/edge[i-1]
		edge[i] = -math.Log(foot[i])
	}
	foot[layers] = 1
	return edge, foot
}
