package failure

import (
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// maintenance holds parts down as the network's schedules say, and renews them.
//
// A steady start is at a random instant of the schedules, with each renewed part
// as it would be so long after its last renewal. Where parts keep in step with the
// schedules, those begin at time 0 all the same, and need a warm-up.
type maintenance struct {
	w      *world.World
	timer  *timer
	agenda *renewal.Agenda
	inStep bool

	// clockOf has the place in clocks of the part that each slot renews, or −1.
	clocks  *clocks
	clockOf []int
	// held says which slots hold their parts, and began when each last began.
	held  []bool
	began []float64

	// alone, if set, is a world that only maintenance changes. While that is
	// down, the outages are excused: they hold nothing in w.
	alone   *world.World
	excused bool
	step    func(slot int, begins bool)
}

func newMaintenance(w *world.World, t *timer, c *clocks, o Options) *maintenance {
	for _, schedule := range w.Network().Maintenance {
		if err := checkMaintenance(schedule); err != nil {
			w.Fail(err)
			return nil
		}
	}
	timetable := renewal.NewTimetable(w.Network())
	if timetable == nil {
		return nil
	}
	m := &maintenance{w: w, timer: t, agenda: timetable.NewAgenda(), inStep: renewal.Scales(w.Network(), o.AddedLinks).InStep, clocks: c}
	m.held, m.began, m.step = make([]bool, len(timetable.Slots)), make([]float64, len(timetable.Slots)), m.changed
	places := map[world.Part]int{}
	for i := 0; c != nil && i < c.listed; i++ {
		places[c.parts[i].part] = i
	}
	for _, s := range timetable.Slots {
		i, timed := places[s.Part]
		if !timed || !s.Renew {
			i = -1
		}
		m.clockOf = append(m.clockOf, i)
	}
	return m
}

func (m *maintenance) start() {
	clear(m.held)
	m.excused = false
	if m.alone != nil {
		m.alone.Begin(sim.Seeds{}, false)
	}
	if m.w.Steady() && !m.inStep {
		m.startAnywhere()
	} else {
		m.agenda.Start()
	}
	if m.agenda.Next() == 0 {
		m.agenda.Step(m.step)
	}
	m.carryOn()
}

func (m *maintenance) startAnywhere() {
	random := m.w.Stream("maintenance", 0)
	m.agenda.StartAnywhere(&random)
	var renewed []int
	since := map[int]float64{}
	for slot, i := range m.clockOf {
		if m.agenda.UnderWay(slot) {
			m.changed(slot, true)
		}
		if i < 0 {
			continue
		}
		if known, ok := since[i]; !ok {
			renewed, since[i] = append(renewed, i), m.agenda.SinceEnd(slot)
		} else {
			since[i] = min(known, m.agenda.SinceEnd(slot))
		}
	}
	for _, i := range renewed {
		m.clocks.renewedBefore(i, since[i])
	}
}

// Handle begins and ends the outages that are due.
func (m *maintenance) Handle(int) {
	m.agenda.Step(m.step)
	m.carryOn()
}

func (m *maintenance) carryOn() {
	if m.alone != nil && m.alone.Up() == m.excused {
		m.excused = !m.excused
		for slot := range m.held {
			m.hold(slot, m.agenda.UnderWay(slot) && !m.excused)
		}
	}
	m.w.Calendar().At(max(m.w.Now(), m.timer.after(0, m.agenda.Next())), 0, m, 0)
}

func (m *maintenance) changed(slot int, begins bool) {
	s := &m.agenda.Slots[slot]
	if m.w.Tracing() {
		event := "maintenance ends"
		if begins {
			event = "maintenance"
		}
		m.w.Note(event, s.Part, m.w.Network().Maintenance[s.Schedule].Name)
	}
	if i := m.clockOf[slot]; i >= 0 && !begins {
		m.clocks.renew(i)
	}
	if s.Duration == 0 {
		return
	}
	m.began[slot] = m.w.Now()
	m.hold(slot, begins && !m.excused)
	if m.alone != nil {
		setHeld(m.alone, s.Part, begins)
	}
}

func (m *maintenance) hold(slot int, held bool) {
	if m.held[slot] != held {
		m.held[slot] = held
		setHeld(m.w, m.agenda.Slots[slot].Part, held)
	}
}

// holding reports whether any outage holds a part.
func (m *maintenance) holding() bool { return m != nil && slices.Contains(m.held, true) }

// Excuse has maintenance hold nothing down for as long as it alone would bring
// down another world of the same network, which the process then drives. The
// network's remaining downtime is what a contract counts that excludes maintenance.
func (p *process) Excuse(alone *world.World) {
	if p.maintenance != nil {
		p.maintenance.alone = alone
	}
}
