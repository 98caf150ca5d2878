package sim

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/btree"
)

// A planned event is an event as the reference calendar, a plain B-tree, keeps it.
type planned struct {
	time         float64
	priority, id int
}

func earlier(a, b planned) bool {
	if a.time != b.time {
		return a.time < b.time
	}
	return a.priority < b.priority || a.priority == b.priority && a.id < b.id
}

// A pair does everything to a calendar and to the reference alike.
type pair struct {
	*testing.T
	cal     *Calendar
	want    *btree.BTreeG[planned]
	planned []planned
	events  []Event
}

func (p *pair) schedule(delay float64, priority int) {
	e := planned{p.cal.Now() + delay, priority, len(p.planned)}
	p.planned = append(p.planned, e)
	p.events = append(p.events, p.cal.At(e.time, priority, p, e.id))
	if !math.IsInf(e.time, 1) {
		p.want.ReplaceOrInsert(e)
	}
}

func (p *pair) Handle(id int) {
	if want, _ := p.want.DeleteMin(); want != p.planned[id] || want.time != p.cal.Now() {
		p.Fatalf("fired %v at %v, want %v", p.planned[id], p.cal.Now(), want)
	}
}

func (p *pair) cancel(id int) {
	if _, want := p.want.Delete(p.planned[id]); p.cal.Cancel(p.events[id]) != want {
		p.Fatalf("Cancel(%v) = %v", p.planned[id], !want)
	}
}

func (p *pair) checkNext() {
	want := math.Inf(1)
	if first, ok := p.want.Min(); ok {
		want = first.time
	}
	if p.cal.Next() != want || p.cal.Len() != p.want.Len() {
		p.Fatalf("%d events from %v, want %d from %v", p.cal.Len(), p.cal.Next(), p.want.Len(), want)
	}
}

var delays = []func(*rand.Rand) float64{
	func(r *rand.Rand) float64 { return r.ExpFloat64() },
	func(r *rand.Rand) float64 { return float64(r.IntN(4)) },
	func(r *rand.Rand) float64 { return 1e-6 * float64(r.IntN(1000)) },
	func(r *rand.Rand) float64 { return math.Pow(10, 18*r.Float64()-9) },
	func(r *rand.Rand) float64 { return 100 + r.Float64() },
	func(r *rand.Rand) float64 { return []float64{0, 5e-324, 1e-300, 1, math.Inf(1)}[r.IntN(5)] },
}

func TestCalendarAgainstBTree(t *testing.T) {
	for seed := range uint64(30) {
		r := rand.New(rand.NewPCG(seed, 0))
		p := &pair{T: t, cal: NewCalendar(), want: btree.NewG(8, earlier)}
		for range 10 {
			delay, size, cancels := delays[r.IntN(len(delays))], 1<<r.IntN(12), r.IntN(60)
			if r.IntN(3) == 0 {
				p.cal.Reset()
				p.want.Clear(false)
			}
			for range 8000 {
				switch x := r.IntN(100); {
				case p.cal.Len() < size && x < 90:
					p.schedule(delay(r), r.IntN(3)-1)
				case x < cancels && len(p.events) > 0:
					p.cancel(len(p.events) - 1 - r.IntN(min(len(p.events), 2*size)))
				case x == 99:
					p.cal.RunUntil(p.cal.Now() + min(delay(r), 1)/100)
				case x%4 == 0:
					p.checkNext()
				default:
					p.cal.Step()
				}
			}
		}
		p.cal.RunUntil(math.Inf(1))
		p.checkNext()
		if p.want.Len() > 0 {
			t.Fatalf("seed %d: %d events never fired", seed, p.want.Len())
		}
	}
}

func TestClockSpansMicrosecondsAndAges(t *testing.T) {
	cal := NewCalendar()
	var got []float64
	note := HandlerFunc(func(int) { got = append(got, cal.Now()) })
	want := []float64{500, 500.000001, 500.000002, 1e12, 1e12 + 0.001}
	for _, at := range slices.Backward(want) {
		cal.At(at, 0, note, 0)
	}
	cal.RunUntil(math.Inf(1))
	if !slices.Equal(got, want) || cal.Now() != want[4] || cal.Fired() != 5 {
		t.Errorf("fired at %v, clock %v", got, cal.Now())
	}
}

func TestStopAndAdvance(t *testing.T) {
	cal := NewCalendar()
	stop := HandlerFunc(func(int) { cal.Stop() })
	cal.After(1, stop, 0)
	cal.After(3, stop, 0)
	cal.RunUntil(10)
	if cal.Now() != 1 || cal.Len() != 1 {
		t.Fatalf("stopped at %v with %d pending", cal.Now(), cal.Len())
	}
	if cal.Advance(0.5) || cal.Advance(3) || !cal.Advance(2) || cal.Now() != 2 {
		t.Errorf("Advance went back or passed an event: clock %v", cal.Now())
	}
	cal.RunUntil(2.5)
	if cal.Now() != 2.5 || cal.Cancel(Event{}) {
		t.Errorf("a stop outlasted its run: clock %v", cal.Now())
	}
}

func TestSchedulingInThePastPanics(t *testing.T) {
	for _, delay := range []float64{-1, math.NaN()} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("After(%v) did not panic", delay)
				}
			}()
			NewCalendar().After(delay, HandlerFunc(func(int) {}), 0)
		}()
	}
}

func TestCancelledEventsDoNotPileUp(t *testing.T) {
	cal, idle := NewCalendar(), HandlerFunc(func(int) {})
	cal.After(1, idle, 0)
	for i := range 100_000 {
		cal.Cancel(cal.After(float64(2+i), idle, 0))
	}
	if n := len(cal.queue.slots); n > 1000 {
		t.Errorf("%d slots for one pending event", n)
	}
}
