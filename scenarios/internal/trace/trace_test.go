package trace

import (
	"context"
	"errors"
	"io"
	"math"
	"reflect"
	"strings"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/result"
)

type process func(w *world.World)

func (p process) Start(w *world.World) { p(w) }

type handler func()

func (h handler) Handle(int) { h() }

func at(w *world.World, t float64, f func()) { w.Calendar().At(t, 0, handler(f), 0) }

// replication has the nodes a, b and =c, a link from a to b, and the terminals a and b.
func replication(until float64, p process) Replication {
	w := world.New(&network.Network{
		Nodes:     []network.Node{{ID: "a", Placed: true}, {ID: "b", X: 10, Placed: true}, {ID: "=c", Y: 10, Placed: true}},
		Links:     []network.Link{{From: 0, To: 1}},
		Terminals: []int{0, 1},
	})
	w.Add(p)
	return Replication{World: w, Until: until, TimeUnit: "h"}
}

func script(w *world.World) {
	at(w, 1, func() { w.Note("fail", world.Link(0), ""); w.Hold(world.Link(0)) })
	at(w, 2, func() { w.Release(world.Link(0)) })
	at(w, 3, func() { w.AddLink(2, 0) })
	at(w, 4, func() { w.RemoveLink(1); w.Hold(world.Node(2)) })
}

func flapping(w *world.World) {
	var flap func()
	flap = func() {
		if w.Held(world.Link(0)) {
			w.Release(world.Link(0))
		} else {
			w.Hold(world.Link(0))
		}
		at(w, w.Now()+1, flap)
	}
	at(w, 1, flap)
}

func TestCSVHasEveryEvent(t *testing.T) {
	var out strings.Builder
	whole, err := WriteCSV(t.Context(), &out, replication(10, script), 100)
	want := `time,event,kind,id,detail
0,up,network,,at the start
1,fail,link,a-b,
1,down,link,a-b,
1,down,network,,
2,up,link,a-b,
2,up,network,,
3,appear,link,a-=c,
4,vanish,link,a-=c,
4,down,node,'=c,
`
	if out.String() != want || !whole || err != nil {
		t.Errorf("whole %v, error %v, got\n%swant\n%s", whole, err, out.String(), want)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestEndlessCSVStops(t *testing.T) {
	endless := func() Replication { return replication(math.Inf(1), flapping) }
	if whole, err := WriteCSV(t.Context(), io.Discard, endless(), 1000); whole || err != nil {
		t.Errorf("at the budget: whole %v, error %v", whole, err)
	}
	if _, err := WriteCSV(t.Context(), fullDisk{}, endless(), math.MaxInt64); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("on a full disk: error %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := WriteCSV(ctx, io.Discard, endless(), math.MaxInt64); !errors.Is(err, context.Canceled) {
		t.Errorf("when cancelled: error %v", err)
	}
}

func record(t *testing.T, r Replication) *result.Trace {
	t.Helper()
	trace, err := Record(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	return trace
}

func TestAPartThatIsNotBuiltNeverChanges(t *testing.T) {
	r := replication(10, flapping)
	r.Absent = []world.Part{world.Link(0)}
	if got := record(t, r).Links; !reflect.DeepEqual(got, []result.Change{{State: result.Absent}}) {
		t.Errorf("got %v", got)
	}
}

func TestRecord(t *testing.T) {
	got := record(t, replication(10, script))
	want := &result.Trace{
		Layout: got.Layout, Until: 10, Unit: "h",
		Nodes: []result.Change{{Time: 4, Index: 2, State: result.Down}},
		Links: []result.Change{
			{Index: 1, State: result.Absent}, {Time: 1, State: result.Down}, {Time: 2}, {Time: 3, Index: 1}, {Time: 4, Index: 1, State: result.Absent},
		},
		Network: []result.Change{{}, {Time: 1, State: result.Down}, {Time: 2}},
		CutOff:  []result.Change{{Time: 1, Index: 1, State: result.Down}, {Time: 2, Index: 1}},
	}
	if !reflect.DeepEqual(got, want) || got.Layout.Links[1] != (result.Span{ID: "a-=c", To: 2}) {
		t.Errorf("got %+v with %+v, want %+v", got, got.Layout, want)
	}
}

func TestACandidateIsAbsentNotFailed(t *testing.T) {
	r := replication(10, func(w *world.World) { w.Hold(world.Node(2)) })
	r.Absent = []world.Part{world.Node(2)}
	if got, want := record(t, r).Nodes, []result.Change{{Index: 2, State: result.Absent}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRecordIsBounded(t *testing.T) {
	if got := record(t, replication(1e12, flapping)); len(got.Links) != minChanges || got.Until != minChanges {
		t.Errorf("%d changes until %v, want %d", len(got.Links), got.Until, minChanges)
	}
}

type circling struct{}

func (circling) Position(node int, t float64) (x, y float64) { return math.Sincos(t + float64(node)) }

func TestFramesFollowTheNodes(t *testing.T) {
	got := record(t, replication(1e4, func(w *world.World) { w.SetMover(circling{}) }))
	step := got.Until / float64(len(got.Frames)-1)
	if !(step > 0 && step < 0.1) {
		t.Fatalf("frames are %v apart, on a circle that takes 2π", step)
	}
	for i, frame := range got.Frames {
		if want := math.Sin(float64(i)*step + 1); math.Abs(float64(frame[2])-want) > 1e-5 {
			t.Fatalf("frame %d: x = %v, want %v", i, frame[2], want)
		}
	}
}

func TestClocklessWorldIsObserved(t *testing.T) {
	r := replication(math.Inf(1), func(*world.World) {})
	r.Clockless = true
	w, link := r.World, world.Link(0)
	w.OnObserve(func() { map[bool]func(world.Part){true: w.Release, false: w.Hold}[w.Held(link)](link) })
	if got := record(t, r); got.Unit != "" || len(got.Network) != draws || got.Network[0].State != result.Down {
		t.Errorf("got %+v", got)
	}
}
