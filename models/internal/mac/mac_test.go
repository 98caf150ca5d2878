package mac

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A bench is stations a, b, c…, in a row 100 m apart, with a log of all that they do.
type bench struct {
	*Medium
	log []string
}

// eager has no random back-off, so that every time is known.
var eager = Config{Bitrate: 2e6, Slot: 20, SIFS: 10, RetryLimit: 7, LongRetryLimit: 4, Queue: 50}

// newBench takes links as pairs of letters.
func newBench(c Config, unitSeconds float64, links ...string) *bench {
	net := &network.Network{}
	for i, id := range "abcd" {
		net.Nodes = append(net.Nodes, network.Node{ID: string(id), X: 100 * float64(i)})
	}
	for _, l := range links {
		net.Links = append(net.Links, network.Link{From: int32(l[0] - 'a'), To: int32(l[1] - 'a')})
	}
	w, b := world.New(net), &bench{}
	b.Medium = New(w, NewClock(w, unitSeconds), c, b)
	w.Add(b.Medium)
	w.Trace(func(event string, p world.Part, detail string) { b.record(p.Index(), "%s %s", event, detail) })
	w.Begin(sim.Seeds{Seed: 1}, false)
	return b
}

func (b *bench) record(node int, format string, arguments ...any) {
	b.log = append(b.log, fmt.Sprintf("%d %s ", b.clock.Now(), b.name(node))+fmt.Sprintf(format, arguments...))
}

func (b *bench) Receive(node, _ int, f Frame) { b.record(node, "has %v", f.Payload) }
func (b *bench) Switch(int, bool)             {}

func (b *bench) Finish(node int, f Frame, o Outcome) {
	b.record(node, "%s %v", [...]string{"sent", "gave up", "lost"}[o], f.Payload)
}

func (b *bench) at(t Tick, do func()) { b.clock.At(t, sim.HandlerFunc(func(int) { do() }), 0) }

// send has 1,000 bytes go from one letter to another, or to '*' for all.
func (b *bench) send(t Tick, pair string) {
	f := Frame{To: int(pair[1]) - 'a', Bytes: 1000, Payload: pair}
	if pair[1] == '*' {
		f.To = Broadcast
	}
	b.at(t, func() { b.Send(int(pair[0]-'a'), f) })
}

// lines runs until nothing is left to do, and returns the log's lines with a word.
func (b *bench) lines(word string) []string {
	b.w.Run(math.Inf(1), 1e6)
	return slices.DeleteFunc(slices.Clone(b.log), func(line string) bool { return !strings.Contains(line, word) })
}

func (b *bench) expect(t *testing.T, word string, want ...string) {
	t.Helper()
	if got := b.lines(word); !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestFrameTimingsInAnyTimeUnit(t *testing.T) {
	for _, unit := range []float64{1e-9, 1e-3, 1, 3600, 8760 * 3600} {
		for _, start := range []Tick{1000, MaxTick - 100_003} {
			b := newBench(eager, unit, "ab")
			b.send(start, "ab")
			b.send(start, "a*")
			at := func(after Tick, what string) string { return fmt.Sprint(start+after, " ", what) }
			b.expect(t, "",
				at(0, "a transmit data to b for 4336 us"),
				at(4336, "b has ab"),
				at(4336+10, "b transmit ACK to a for 248 us"),
				at(4594, "a sent ab"),
				at(4594+50, "a transmit data to all for 8480 us"),
				at(13124, "b has a*"),
				at(13124, "a sent a*"))
		}
	}
}

func TestRTSTimingsAndReservation(t *testing.T) {
	c := eager
	c.RTS = true
	b := newBench(c, 1, "ab", "bc")
	b.send(1000, "ab")
	b.send(3000, "cb") // c hears nothing of a's data, but has heard the CTS
	b.expect(t, "transmit",
		"1000 a transmit RTS to b for 352 us",
		"1362 b transmit CTS to a for 304 us",
		"1676 a transmit data to b for 4336 us",
		"6022 b transmit ACK to a for 248 us",
		"6320 c transmit RTS to b for 352 us",
		"6682 b transmit CTS to c for 304 us",
		"6996 c transmit data to b for 4336 us",
		"11342 b transmit ACK to c for 248 us")
}

func TestAnRTSReservesOnlyIfTheExchangeGoesOn(t *testing.T) {
	c := eager
	c.RTS, c.RetryLimit = true, 1
	b := newBench(c, 1, "ac")
	b.send(1000, "ab")
	b.send(1100, "c*")
	b.expect(t, "c transmit", fmt.Sprint(1352+2*10+304+192+2*20+50, " c transmit data to all for 8480 us"))

	b = newBench(c, 1, "ab", "ac")
	b.send(1000, "ab")
	b.send(1100, "c*")
	b.expect(t, "c transmit", "6320 c transmit data to all for 8480 us")
}

func TestCarrierSenseAndHiddenNodes(t *testing.T) {
	c := eager
	c.RetryLimit = 1
	for _, test := range []struct {
		name       string
		links      []string
		second     Tick
		collisions int64
	}{
		{"heard", []string{"ab", "bc", "ac"}, 1001, 0},
		{"heard, in the same instant", []string{"ab", "bc", "ac"}, 1000, 2},
		{"hidden, overlapping by 1 us", []string{"ab", "bc"}, 5335, 2},
		{"hidden, and drowned by the ACK", []string{"ab", "bc"}, 5336, 1},
		{"hidden, and hearing the ACK", []string{"ab", "bc"}, 5347, 0},
	} {
		b := newBench(c, 1, test.links...)
		b.send(1000, "ab")
		b.send(test.second, "cb")
		if got := len(b.lines("has")); b.Counts != (Counts{2, test.collisions}) || got != 2-int(test.collisions) {
			t.Errorf("%s: %d frames arrived, with %+v; want %d collisions", test.name, got, b.Counts, test.collisions)
		}
	}
}

func TestEIFSFollowsOnlyAFrameWhosePreambleWasHeard(t *testing.T) {
	for overlap, gap := range map[Tick]Tick{0: 50, 191: 50, 192: 364} {
		b := newBench(eager, 1, "ab", "bc")
		b.send(1000, "a*")
		b.send(1000+overlap, "c*")
		b.send(2000, "b*")
		b.expect(t, "b transmit", fmt.Sprint(1000+overlap+8480+gap, " b transmit data to all for 8480 us"))
	}
}

func TestBackOffFreezesAndResumes(t *testing.T) {
	b := newBench(eager, 1, "ab")
	b.at(0, func() { b.stations[0].slots = 10 })
	b.send(0, "a*")
	b.send(50+3*20+7, "b*") // three of a's slots have passed, and part of a fourth
	b.expect(t, "a transmit", fmt.Sprint(117+8480+50+7*20, " a transmit data to all for 8480 us"))
}

func TestWindowDoublesUpToTheRetryLimit(t *testing.T) {
	const frames = 5000
	c := Default
	c.Queue = frames
	b := newBench(c, 1)
	for range frames {
		b.send(0, "ab")
	}
	attempts := b.lines("transmit")
	if len(attempts) != 7*frames || len(b.lines("gave up")) != frames || b.Counts != (Counts{7 * frames, 0}) {
		t.Fatalf("%d attempts, %+v", len(attempts), b.Counts)
	}
	// The wait for an ACK ends 222 us after the frame, and the next slot begins at 230.
	least, most := slices.Repeat([]Tick{MaxTick}, 7), make([]Tick, 7)
	var last, now Tick
	for i, line := range attempts {
		if _, err := fmt.Sscan(line, &now); err != nil {
			t.Fatal(err)
		}
		if i > 0 {
			wait := now - last - 4336 - 230
			least[i%7], most[i%7] = min(least[i%7], wait), max(most[i%7], wait)
		}
		last = now
	}
	for i, window := range []Tick{31, 63, 127, 255, 511, 1023, 1023} {
		// 5,000 draws all miss a hundredth of the window with a chance of 1e-21.
		if slack := window / 100 * 20; least[i] < 0 || least[i] > slack || most[i] > 20*window || most[i] < 20*window-slack {
			t.Errorf("attempt %d waited %d to %d us, want 0 to %d", i+1, least[i], most[i], 20*window)
		}
	}
}

func TestRTSAndDataHaveRetryCountsOfTheirOwn(t *testing.T) {
	// Each pattern is repeated: r is an RTS that is lost, and R one that is answered. No data arrive.
	for pattern, want := range map[string][2]int{"r": {7, 0}, "R": {4, 4}, "rrrrrrR": {28, 4}} {
		c := eager
		c.RTS = true
		b := newBench(c, 1, "ab")
		asked := 0
		b.w.OnFrame(func(_, from int) bool {
			if kind := b.stations[from].signal.kind; kind != rts {
				return kind == cts
			}
			asked++
			return pattern[(asked-1)%len(pattern)] == 'R'
		})
		b.send(1000, "ab")
		if got := [2]int{len(b.lines("RTS")), len(b.lines("transmit data"))}; got != want || len(b.lines("gave up")) != 1 {
			t.Errorf("%s: %v RTSs and data, want %v", pattern, got, want)
		}
	}
}

func TestQueueIsBoundedAndUrgentFramesGoFirst(t *testing.T) {
	c := eager
	c.Queue = 1
	b := newBench(c, 1, "ab")
	var accepted []bool
	for i, f := range []Frame{{}, {}, {}, {Reserved: true}, {Urgent: true}, {Urgent: true}} {
		f.To, f.Payload = 1, i
		accepted = append(accepted, b.Send(0, f))
	}
	if want := []bool{true, true, false, true, true, false}; !slices.Equal(accepted, want) {
		t.Errorf("accepted %v, want %v", accepted, want)
	}
	b.expect(t, "has", "386 b has 0", "1030 b has 4", "1674 b has 1", "2318 b has 3")
}

func TestRecallLeavesAFrameAlreadyTried(t *testing.T) {
	for when, want := range map[Tick]int{10: 2, 60: 1} {
		b := newBench(eager, 1, "ab", "ac")
		for _, pair := range []string{"ab", "ac", "ab"} {
			b.send(0, pair)
		}
		recalled := 0
		b.at(when, func() { recalled = len(b.Recall(0, 1)) })
		if arrived := len(b.lines("has")); recalled != want || arrived != 3-want {
			t.Errorf("at %d: %d recalled and %d arrived, want %d recalled of 3", when, recalled, arrived, want)
		}
	}
}

func TestLostACKRepeatsTheFrameButDeliversItOnce(t *testing.T) {
	c := eager
	c.Bitrate = 11e6 // so that an ACK is over before the sender stops waiting for it
	b := newBench(c, 1, "ab")
	acks := 0
	b.w.OnFrame(func(_, from int) bool {
		acks += from
		return from == 0 || acks > 2
	})
	b.send(1000, "ab")
	b.expect(t, "has", "1946 b has ab")
	if b.Counts != (Counts{3, 0}) {
		t.Errorf("%+v, want 3 attempts and no collision", b.Counts)
	}
}

func TestAFrameNeedsOneLinkFromStartToEnd(t *testing.T) {
	c := eager
	c.RetryLimit = 1
	blink := func(p world.Part) func(*world.World) {
		return func(w *world.World) { w.Hold(p); w.Release(p) }
	}
	for _, test := range []struct {
		name   string
		links  []string
		change func(*world.World)
		want   string
	}{
		{"link blinks", []string{"ab"}, blink(world.Link(0)), "5558 a gave up ab"},
		{"link removed", []string{"ab"}, func(w *world.World) { w.RemoveLink(0) }, "5558 a gave up ab"},
		{"link added late", nil, func(w *world.World) { w.AddLink(0, 1) }, "5558 a gave up ab"},
		{"receiver restarts", []string{"ab"}, blink(world.Node(1)), "5558 a gave up ab"},
		{"sender restarts", []string{"ab"}, blink(world.Node(0)), "2000 a lost ab"},
		{"parallel link survives", []string{"ab", "ba"}, blink(world.Link(0)), "5594 a sent ab"},
		{"parallel links both hold", []string{"ab", "ba"}, func(*world.World) {}, "5594 a sent ab"},
	} {
		b := newBench(c, 1, test.links...)
		b.send(1000, "ab")
		b.at(2000, func() { test.change(b.w) })
		log, arrivals := b.lines(""), strings.Count(test.want, "sent")
		if log[len(log)-1] != test.want || len(b.lines("has")) != arrivals || b.Collisions != 0 {
			t.Errorf("%s: %q, want it to end with %q", test.name, log, test.want)
		}
	}
}

// Whatever happens, no station is left waiting: each frame comes back once.
func TestEveryFrameIsFinishedUnderChurn(t *testing.T) {
	for seed := range uint64(400) {
		r := sim.Seeds{Seed: seed}.Stream("test", 0)
		c := Config{
			Bitrate: []float64{2e6, 1e9}[r.IntN(2)], Slot: Tick(1 + r.IntN(30)), SIFS: []Tick{1, 10, 900}[r.IntN(3)],
			CWMin: r.IntN(4), CWMax: 3 + r.IntN(60), RetryLimit: 1 + r.IntN(4), RTS: r.IntN(2) == 0, Queue: 1000,
		}
		c.LongRetryLimit, c.Eager = 1+r.IntN(4), r.IntN(2) == 0
		if seed%2 == 1 {
			c.SINR = &SINR{
				Range: 200, SenseRange: 200 + 100*r.Float64(), Exponent: 3, CaptureDB: 6 * r.Float64(),
				ShadowingDB: float64(r.IntN(2) * 4), Rayleigh: r.IntN(2) == 0, BitErrors: r.IntN(2) == 0,
			}
		}
		b := newBench(c, 1, "ab", "ab", "bc", "cd", "bd")
		b.w.OnFrame(func(int, int) bool { return r.IntN(8) > 0 })
		offered := 0
		for range 200 {
			node, at := r.IntN(4), Tick(r.IntN(10_000))*10
			part := []world.Part{world.Node(node), world.Link(r.IntN(5))}[r.IntN(2)]
			if to := (node+1+r.IntN(4))%5 - 1; r.IntN(4) == 0 {
				b.at(at, func() { b.w.Hold(part) })
				b.at(at+Tick(r.IntN(3)*r.IntN(1000)), func() { b.w.Release(part) })
			} else if to != node {
				b.at(at, func() {
					if !b.w.Held(world.Node(node)) && b.Send(node, Frame{To: to, Bytes: r.IntN(200), Payload: "it"}) {
						offered++
					}
				})
			}
		}
		if finished := len(b.lines(" it")) - len(b.lines("has")); finished != offered {
			t.Fatalf("seed %d: %d frames finished of %d", seed, finished, offered)
		}
		for v, s := range b.stations {
			if s.signals != 0 || s.phase != idle || s.sending {
				t.Fatalf("seed %d: station %d is left with %d signals, in phase %d", seed, v, s.signals, s.phase)
			}
		}
	}
}
