package routing

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/models/internal/mac"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

const ms, second = mac.Millisecond, mac.Second

// A bench is nodes a, b, c… with a log of their routing.
type bench struct {
	*Layer
	log []line
}

type line struct {
	at   mac.Tick
	text string
}

var quiet = Config{Protocol: AODV, Hello: HelloNever, MAC: mac.Default}

// newBench takes links as pairs of letters, with a ">" after those that are one-way.
func newBench(c Config, links ...string) *bench {
	net := &network.Network{}
	for i, id := range "abcdefghij" {
		net.Nodes = append(net.Nodes, network.Node{ID: string(id), X: float64(i % 4), Y: float64(i / 4)})
	}
	for _, l := range links {
		net.Links = append(net.Links, network.Link{From: int32(l[0] - 'a'), To: int32(l[1] - 'a'), OneWay: len(l) > 2})
	}
	w, b := world.New(net), &bench{}
	b.Layer = New(w, mac.NewClock(w, 1), c, b)
	w.Add(b.Layer)
	w.Begin(sim.Seeds{Seed: 1}, false)
	return b
}

func (b *bench) record(node int, text string) {
	b.log = append(b.log, line{b.clock.Now(), b.id(node) + " " + text})
}

func (b *bench) Delivered(p *Packet)                    { b.record(p.To, fmt.Sprint("delivered after ", p.Hops)) }
func (b *bench) Dropped(node int, _ *Packet, why Cause) { b.record(node, "dropped: "+why.String()) }
func (b *bench) Passed(*Packet)                         {}

func (b *bench) at(t mac.Tick, do func()) { b.clock.At(t, sim.HandlerFunc(func(int) { do() }), 0) }

func (b *bench) send(t mac.Tick, pair string) {
	b.at(t, func() { b.Send(&Packet{From: int(pair[0] - 'a'), To: int(pair[1] - 'a'), Bytes: 100}) })
}

func (b *bench) cut(t mac.Tick, link int) { b.at(t, func() { b.w.Hold(world.Link(link)) }) }

// run runs for a minute and logs the routing events, which the MAC's would swamp.
func (b *bench) run() *bench {
	b.w.Trace(func(event string, p world.Part, detail string) {
		if event != "transmit" && event != "collision" {
			b.record(p.Index(), event+" "+detail)
		}
	})
	b.w.Run(60, math.MaxInt64)
	return b
}

// expect compares the lines that have a word with those wanted, and returns them.
func (b *bench) expect(t *testing.T, word string, want ...string) (lines []line) {
	t.Helper()
	var got []string
	for _, l := range b.log {
		if strings.Contains(l.text, word) {
			lines, got = append(lines, l), append(got, l.text)
		}
	}
	if !slices.Equal(got, want) {
		t.Fatalf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
	return lines
}

func TestRingExpandsThenBacksOffThenGivesUp(t *testing.T) {
	for hello, test := range map[HelloMode]struct {
		ttls  []int
		waits []mac.Tick
	}{
		HelloNever:  {[]int{1, 3, 5, 7, 35, 35, 35}, []mac.Tick{0, 240, 400, 560, 720, 2800, 5600, 11200}},
		HelloActive: {[]int{2, 4, 6, 35, 35, 35}, []mac.Tick{0, 320, 480, 640, 2800, 5600, 11200}},
	} {
		c := quiet
		c.Hello = hello
		b := newBench(c)
		b.send(0, "ab")
		var want []string
		for _, ttl := range test.ttls {
			want = append(want, fmt.Sprint("a request a seeks b, TTL ", ttl))
		}
		lines := b.run().expect(t, "", append(want, "a dropped: no_route")...)
		var due mac.Tick
		for i, wait := range test.waits {
			due += wait * ms
			if lines[i].at < due || lines[i].at >= due+maxJitter {
				t.Errorf("%s at %d us, want %d plus jitter", lines[i].text, lines[i].at, due)
			}
		}
	}
}

// A route of six hops is sought again at eight, with that ring's short wait.
func TestASearchForALongRouteStartsBeyondTheThreshold(t *testing.T) {
	b := newBench(quiet, "ab", "bc", "cd", "de", "ef", "fg")
	b.send(0, "ag")
	b.cut(3*second, 0)
	b.send(3*second, "ag")
	b.send(4*second, "ag")
	b.run()
	b.log = slices.DeleteFunc(b.log, func(l line) bool { return l.at < 4*second || l.at > 5*second })
	b.expect(t, "request", "a request a seeks g, TTL 8", "a request a seeks g, TTL 35")
}

func TestAFullBufferDropsItsOldestPacket(t *testing.T) {
	c := quiet
	c.MAC.Queue = 2
	b := newBench(c, "ab")
	for hops := range 4 {
		b.at(0, func() { b.Send(&Packet{To: 1, Bytes: 100, Hops: 10 * hops}) })
	}
	b.run().expect(t, "delivered", "b delivered after 21", "b delivered after 31")
}

// broken sends twice from a to d. In between the link c-d breaks, and a way
// round it, c-e-d, opens if wanted.
func broken(c Config, detour bool) *bench {
	b := newBench(c, "ab", "bc", "cd", "ce", "ed")
	b.cut(0, 3)
	b.send(0, "ad")
	if detour {
		b.at(second, func() { b.w.Release(world.Link(3)) })
	}
	b.cut(second, 2)
	b.send(2*second, "ad")
	return b
}

func TestLocalRepairSavesThePacketAndKeepsTheRoute(t *testing.T) {
	c := quiet
	c.LocalRepair = true
	b := broken(c, true)
	b.send(3*second, "ad")
	b.run().expect(t, "delivered", "d delivered after 3", "d delivered after 4", "d delivered after 4")
	b.expect(t, "c request c", "c request c seeks d, TTL 3")
	b.expect(t, "a request a", "a request a seeks d, TTL 1", "a request a seeks d, TTL 3")
	b.expect(t, "error", "c error has a longer way to d", "b error has a longer way to d")
}

func TestALocalRepairThatFailsIsReportedAfterOneRing(t *testing.T) {
	c := quiet
	c.LocalRepair = true
	b := broken(c, false).run()
	asked := b.expect(t, "c request c", "c request c seeks d, TTL 3")[0].at
	told := b.expect(t, "error", "c error cannot reach d", "b error cannot reach d")[0].at
	b.expect(t, "dropped", "c dropped: no_route")
	if wait := told - asked; wait > 400*ms || wait < 400*ms-maxJitter {
		t.Errorf("the error came %d us after the request, want 400 ms less the jitter", wait)
	}
}

func TestOnlyTheRFCRaisesASequenceNumberOnABreak(t *testing.T) {
	for ns3, number := range map[bool]string{false: "2", true: "1"} {
		c := quiet
		c.NS3 = ns3
		b := broken(c, true)
		b.send(3*second, "ad")
		b.run().expect(t, "d reply", "d reply tells a of d, hop count 0, number 1", "d reply tells a of d, hop count 0, number "+number)
	}
}

// Three packets are on their way as c-d breaks, and c hears of it from each that it tries.
func TestOnlyNS3ReportsALostRouteAgain(t *testing.T) {
	for ns3, want := range map[bool]int{false: 1, true: 3} {
		c := quiet
		c.NS3 = ns3
		b := newBench(c, "ab", "bc", "cd")
		b.send(0, "ad")
		b.cut(second, 2)
		for range 3 {
			b.send(2*second, "ad")
		}
		b.run().expect(t, "b error", slices.Repeat([]string{"b error cannot reach d"}, want)...)
	}
}

func TestDiscoveryAndReplyFromAnIntermediateNode(t *testing.T) {
	b := newBench(quiet, "ab", "bc", "cd", "eb")
	b.send(0, "bd")
	b.send(second, "ad")
	b.run().expect(t, "reply",
		"d reply tells b of d, hop count 0, number 1",
		"c reply tells b of d, hop count 1, number 1",
		"b reply tells a of d, hop count 2, number 1")
	b.expect(t, "a seeks", "a request a seeks d, TTL 1")
	b.expect(t, "delivered", "d delivered after 2", "d delivered after 3")
}

func TestErrorReachesTheSourceWhichFindsADetour(t *testing.T) {
	b := newBench(quiet, "ab", "bc", "cd", "be", "ef", "fd")
	b.at(0, func() { b.w.Hold(world.Link(3)) })
	b.send(0, "ad")
	b.at(second, func() { b.w.Release(world.Link(3)) })
	b.cut(second, 2)
	b.send(2*second, "ad")
	b.send(3*second, "ad")
	b.run().expect(t, "error", "c error cannot reach d", "b error cannot reach d")
	b.expect(t, "dropped", "c dropped: retry_limit")
	b.expect(t, "a request", "a request a seeks d, TTL 1", "a request a seeks d, TTL 3", "a request a seeks d, TTL 5")
	b.expect(t, "d reply", "d reply tells a of d, hop count 0, number 1", "d reply tells a of d, hop count 0, number 2")
	b.expect(t, "delivered", "d delivered after 3", "d delivered after 4")
}

func TestRoutesLastOnlyWhileUsed(t *testing.T) {
	for gap, searches := range map[mac.Tick]int{9999 * ms: 1, 10_001 * ms: 2} {
		b := newBench(quiet, "ab")
		for _, at := range []mac.Tick{0, 15 * second, 15*second + gap} {
			b.send(at, "ab")
		}
		b.run()
		if b.Control != [MessageTypes]int64{Request: int64(searches), Reply: int64(searches)} {
			t.Errorf("a pause of %d us: messages %v, want %d searches", gap, b.Control, searches)
		}
	}
}

func TestHellosFindABreakThatNoDataCrosses(t *testing.T) {
	c := quiet
	c.Hello = HelloAlways
	b := newBench(c, "ab", "bc")
	b.send(2*second, "ac")
	b.cut(3*second, 1)
	found := b.run().expect(t, "b break", "b break no word from c")[0].at
	if found < 4*second || found > 5*second+ms {
		t.Errorf("the break was found at %d us, want two seconds after the last hello", found)
	}
	// Ten nodes for a minute, with intervals shortened by the jitter.
	if n := b.Control[Hello]; n < 595 || n > 610 {
		t.Errorf("%d hellos, want about 600", n)
	}
}

func TestOnlyNodesOnAnActiveRouteSendHellos(t *testing.T) {
	c := quiet
	c.Hello = HelloActive
	b := newBench(c, "ab", "bc", "bd")
	for i := range mac.Tick(20) {
		b.send(i*second, "ac")
	}
	b.run().expect(t, "d hello")
	if n := b.Control[Hello]; n < 3*27 || n > 3*30 {
		t.Errorf("%d hellos, want one a second from three nodes for about 29 s", n)
	}
}

func TestOneWayLinkIsBlacklisted(t *testing.T) {
	b := newBench(quiet, "ad>", "ab", "bc", "cd")
	b.send(0, "ad")
	b.run().expect(t, "delivered", "d delivered after 3")
}

func TestRequestsAreRateLimited(t *testing.T) {
	b := newBench(quiet)
	for _, to := range "bcdefghij" {
		b.send(0, "a"+string(to))
	}
	requests := slices.DeleteFunc(b.run().log, func(l line) bool { return !strings.Contains(l.text, "request") })
	for i, l := range requests[rateLimit:] {
		if l.at-requests[i].at < second-maxJitter {
			t.Fatalf("eleven requests from %d to %d us", requests[i].at, l.at)
		}
	}
	if len(requests) != 9*7 {
		t.Errorf("%d requests, want seven for each of nine searches", len(requests))
	}
}

func TestShortestPathReroutesWhatWasQueued(t *testing.T) {
	b := newBench(Config{Protocol: ShortestPath, MAC: mac.Default}, "ab", "ac", "cb")
	b.send(second, "ab")
	b.send(second, "ab")
	b.cut(second+100, 0)
	b.cut(2*second, 2)
	b.send(3*second, "ab")
	b.run().expect(t, "", "b delivered after 2", "b delivered after 2", "a dropped: no_route")
}

func TestShortestPathFollowsOneWayLinks(t *testing.T) {
	b := newBench(Config{Protocol: ShortestPath, MAC: mac.Default}, "ba>", "ac>", "ca>", "cb")
	b.send(second, "ab")
	b.send(2*second, "ba")
	b.run().expect(t, "", "b delivered after 2", "a delivered after 1")
}

// disorder returns a valid route that is no worse than its next hop's, if there
// is one. Every loop has such a route.
func (a *aodv) disorder() string {
	now := a.clock.Now()
	for v := range a.routers {
		for _, e := range a.routers[v].entries {
			if !e.valid || e.expires <= now || e.next == e.destination {
				continue
			}
			next := a.routers[e.next].byDestination[e.destination]
			if next == nil || e.destination == v || next.sequence < e.sequence || next.sequence == e.sequence && next.hops >= e.hops {
				return fmt.Sprintf("%s has %+v and its next hop %+v", a.id(v), e, next)
			}
		}
	}
	return ""
}

// loop returns the start of a walk along valid routes that never ends, if any.
func (a *aodv) loop() string {
	now := a.clock.Now()
	for v := range a.routers {
		for _, first := range a.routers[v].entries {
			for e, steps := first, 0; e != nil && e.valid && e.expires > now && e.next != e.destination; steps++ {
				e = a.routers[e.next].byDestination[e.destination]
				if steps > len(a.routers) {
					return a.id(v) + " to " + a.id(first.destination)
				}
			}
		}
	}
	return ""
}

// churn makes a bench on which links and nodes come and go, frames are lost and
// flows pause long enough for routes to expire.
func churn(seed uint64, ns3 bool) *bench {
	const length = 100 * int(second)
	r := sim.Seeds{Seed: seed}.Stream("test", 0)
	pair := func(among int) string {
		a := r.IntN(among)
		return string([]byte{byte('a' + a), byte('a' + (a+1+r.IntN(among-1))%among)})
	}
	links := make([]string, 12+r.IntN(10))
	for i := range links {
		links[i] = pair(10)
	}
	c := Config{Protocol: AODV, Hello: HelloMode(seed % 3), LocalRepair: seed/3%2 == 1 && !ns3, NS3: ns3, MAC: mac.Default}
	if seed/6%2 == 1 {
		c.MAC.SINR = &mac.SINR{SenseRange: 1.5, Exponent: 3, CaptureDB: 4, Rayleigh: true}
	}
	b := newBench(c, links...)
	loss := 0.3 * r.Float64()
	b.w.OnFrame(func(int, int) bool { return r.Float64() > loss })
	for i := range 150 {
		part, at := world.Link(r.IntN(len(links))), mac.Tick(r.IntN(length))
		if i%4 == 0 {
			part = world.Node(r.IntN(10))
		}
		b.at(at, func() { b.w.Hold(part) })
		b.at(at+mac.Tick(r.Exp()*r.Exp()*float64(second)), func() { b.w.Release(part) })
	}
	for range 300 {
		ends := pair(6)
		p := &Packet{From: int(ends[0] - 'a'), To: int(ends[1] - 'a'), Bytes: 100}
		b.at(mac.Tick(r.IntN(length)), func() {
			if !b.w.Held(world.Node(p.From)) {
				b.Send(p)
			}
		})
	}
	return b
}

// firstFault looks at all the tables after every instant.
func firstFault(b *bench, look func(*aodv) string) string {
	for !b.w.Run(105, 1) {
		if fault := look(b.protocol.(*aodv)); fault != "" {
			return fault
		}
	}
	return ""
}

var churns = flag.Uint64("churns", 48, "how many random networks are inspected for loops")

func TestAODVNeverFormsALoop(t *testing.T) {
	var messages [MessageTypes]int64
	for seed := range *churns {
		b := churn(seed, false)
		if fault := firstFault(b, func(a *aodv) string { return a.loop() + a.disorder() }); fault != "" {
			t.Fatalf("seed %d, %g s: %s", seed, b.w.Now(), fault)
		}
		for kind, n := range b.Control {
			messages[kind] += n
		}
	}
	if slices.Min(messages[:]) < 1000 {
		t.Errorf("only %v messages, too few to test anything", messages)
	}
}

func TestLoopsFormUnderTheRulesOfNS3(t *testing.T) {
	for seed := range uint64(100) {
		if firstFault(churn(seed, true), (*aodv).loop) != "" {
			return
		}
	}
	t.Error("no loop was found, though the manual warns of them")
}

// The same churn does make loops once a node can forget its sequence numbers.
func TestLoopsFormIfRestartsForgetSequenceNumbers(t *testing.T) {
	for seed := range uint64(36) {
		b := churn(seed, false)
		b.w.WatchParts(func(p world.Part, held bool) {
			if r := &b.protocol.(*aodv).routers[p.Index()%10]; held && !p.IsLink() {
				r.table = table{}
			}
		})
		if firstFault(b, (*aodv).loop) != "" {
			return
		}
	}
	t.Error("no loop was found, so the test of loop freedom proves little")
}
