package sim_test

import (
	"fmt"

	"dessim.example/dessim.git/sim"
)

// A queue has one server, Poisson arrivals and exponential service: M/M/1.
type queue struct {
	cal                *sim.Calendar
	arrivals, services sim.Stream
	load               float64 // the arrival rate; the service rate is 1

	customers   int
	area, since float64 // the integral of customers over time, up to since
}

// Handle takes an arrival (+1) or a departure (−1).
func (q *queue) Handle(change int) {
	q.area += float64(q.customers) * (q.cal.Now() - q.since)
	q.since = q.cal.Now()
	q.customers += change
	if change > 0 {
		q.cal.After(q.arrivals.Exp()/q.load, q, +1)
	}
	if q.customers == 1 && change > 0 || q.customers > 0 && change < 0 {
		q.cal.After(q.services.Exp(), q, -1)
	}
}

// An M/M/1 queue at load ρ holds ρ/(1 − ρ) customers on average.
func Example() {
	seeds := sim.Seeds{Seed: 1}
	q := &queue{
		cal:      sim.NewCalendar(),
		arrivals: seeds.Stream("arrivals", 0),
		services: seeds.Stream("services", 0),
		load:     0.6,
	}
	q.cal.After(0, q, +1)
	q.cal.RunUntil(1e6)
	fmt.Printf("simulated %.1f, theory %.1f\n", q.area/q.since, q.load/(1-q.load))
	// Output: simulated 1.5, theory 1.5
}

func ExampleCalendar_Cancel() {
	cal := sim.NewCalendar()
	timeout := cal.After(5, sim.HandlerFunc(func(int) { fmt.Println("timed out") }), 0)
	cal.After(2, sim.HandlerFunc(func(int) {
		fmt.Println("answered at", cal.Now(), "in time:", cal.Cancel(timeout))
	}), 0)
	cal.RunUntil(10)
	// Output: answered at 2 in time: true
}
