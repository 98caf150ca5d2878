package mac

import (
	"math"
	"slices"
	"testing"

	"dessim.example/dessim.git/models/world"
)

// powered is eager with one attempt, and reception by power.
func powered(s SINR) Config {
	c := eager
	c.RetryLimit, c.SINR = 1, &s
	return c
}

// At b, a frame from a is 9.03 dB above one from d.
func TestTheStrongerFrameIsCapturedWheneverItComes(t *testing.T) {
	for captureDB, arrivals := range map[float64]int{9: 1, 9.1: 0} {
		for _, other := range []Tick{1000, 2000, 3000} {
			b := newBench(powered(SINR{SenseRange: 100, Exponent: 3, CaptureDB: captureDB}), 1, "ab", "bd")
			b.send(2000, "ab")
			b.send(other, "db")
			if got := b.lines("has"); len(got) != arrivals || len(b.lines("has db")) > 0 {
				t.Errorf("%g dB, with d sending at %d: %q, want %d from a", captureDB, other, got, arrivals)
			}
		}
	}
}

func TestEqualPowersAreBothLost(t *testing.T) {
	b := newBench(powered(SINR{SenseRange: 100, Exponent: 2.7}), 1, "ab", "bc")
	b.send(1000, "ab")
	b.send(2000, "cb")
	b.expect(t, "has")
}

// At a, b's frame is 6.02 dB above c's, 9.54 above d's, and 4.42 above their sum.
// Neither has a link to anyone.
func TestInterferenceAddsUp(t *testing.T) {
	for _, test := range []struct {
		others   []string
		arrivals int
	}{{[]string{"c*"}, 1}, {[]string{"d*"}, 1}, {[]string{"c*", "d*"}, 0}} {
		b := newBench(powered(SINR{SenseRange: 10, Exponent: 2, CaptureDB: 5}), 1, "ab")
		b.send(1000, "b*")
		for _, other := range test.others {
			b.send(2000, other)
		}
		if got := b.lines("a has"); len(got) != test.arrivals {
			t.Errorf("beside %v: %q, want %d", test.others, got, test.arrivals)
		}
	}
}

// At a, c and d together are as strong as one sender at 166.4 m.
func TestSensingReachesBeyondLinksAndAddsUp(t *testing.T) {
	const atOnce, deferred = "2000 a transmit data to all for 8480 us", "9530 a transmit data to all for 8480 us"
	for _, test := range []struct {
		senseRange float64
		others     []string
		want       string
	}{
		{200, []string{"c*"}, deferred}, {199, []string{"c*"}, atOnce},
		{167, []string{"c*", "d*"}, deferred}, {166, []string{"c*", "d*"}, atOnce},
	} {
		b := newBench(powered(SINR{SenseRange: test.senseRange, Exponent: 2}), 1)
		for _, other := range test.others {
			b.send(1000, other)
		}
		b.send(2000, "a*")
		b.expect(t, "a transmit", test.want)
	}
}

func TestPowerFollowsANodeThatMoves(t *testing.T) {
	b := newBench(powered(SINR{SenseRange: 100, Exponent: 3, CaptureDB: 9}), 1, "ab")
	b.at(50_000, func() { b.w.Place(3, 290, 0) })
	for _, at := range []Tick{1000, 100_000} {
		b.send(at, "ab")
		b.send(at, "d*")
	}
	b.expect(t, "has", "5336 b has ab")
}

// The world draws whether a frame reaches the sensitivity, and the channel its
// power. That must come out log-normal, and on the side that the world drew.
func TestShadowedPowersAgreeWithTheWorldsDraws(t *testing.T) {
	const draws, sigma, limit = 40_000, 6, 4.9 // each false alarm about once in 10⁶ seeds
	b := newBench(powered(SINR{Range: 120, SenseRange: 120, Exponent: 3, ShadowingDB: sigma}), 1, "ab")
	median, random := 30*math.Log10(1.2), b.w.Stream("test", 0)
	var sum, squares float64
	for range draws {
		var paths []world.Neighbour
		if median+sigma*random.Normal() >= 0 {
			paths = slices.Clone(b.w.Neighbours(0))
		}
		b.channel.add(b.w, 0, paths)
		dB := 10 * math.Log10(b.channel.total[1])
		b.channel.remove(0)
		if dB >= 0 != (len(paths) > 0) {
			t.Fatalf("%g dB with paths %v", dB, paths)
		}
		z := (dB - median) / sigma
		sum, squares = sum+z, squares+z*z
	}
	if mean, variance := sum/math.Sqrt(draws), (squares-draws)/math.Sqrt(2*draws); !(math.Abs(mean) < limit && math.Abs(variance) < limit) {
		t.Errorf("the mean is %.1f standard errors off, and the variance %.1f", mean, variance)
	}
}

// An equal frame that overlaps the last 2,000 us of one at 2 Mb/s exposes 4,000
// bits, each in error with a chance of 1.94e-4. At 1 Mb/s the chance is 1.4e-10.
func TestBitErrorsSpareSomeFramesUnderAnEqualInterferer(t *testing.T) {
	const frames = 2000
	for first, want := range map[string]float64{"ab": math.Exp(-4000 * 1.94e-4), "a*": 1} {
		b := newBench(powered(SINR{SenseRange: 100, Exponent: 3, CaptureDB: 4, BitErrors: true}), 1, "ab", "bc")
		for i := range Tick(frames) {
			b.send(1000+i*20_000, first)
			b.send(1000+i*20_000+4336-2000, "cb")
		}
		got := float64(len(b.lines("b has "+first))) / frames
		if math.Abs(got-want) > 4.9*math.Sqrt(want*(1-want)/frames) || len(b.lines("has cb")) > 0 {
			t.Errorf("%s: %g of the first frames arrive, want %.3f and none of the second", first, got, want)
		}
	}
}

// At b, a's frame is 9.03 dB above d's. The noise, 12 dB under the power at the
// range, takes that down to 8.26 dB.
func TestOnlyTheReceiverOfNS3LocksOnOverItsNoise(t *testing.T) {
	for _, test := range []struct {
		bitErrors bool
		captureDB float64
		arrivals  int
	}{{false, 9, 1}, {true, 8.2, 1}, {true, 8.3, 0}} {
		b := newBench(powered(SINR{Range: 138, SenseRange: 138, Exponent: 3, CaptureDB: test.captureDB, BitErrors: test.bitErrors}), 1, "ab")
		b.send(1000, "d*")
		b.send(2000, "ab")
		if got := b.lines("b has"); len(got) != test.arrivals {
			t.Errorf("%+v: %q", test, got)
		}
	}
}
