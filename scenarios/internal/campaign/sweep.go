// Package campaign runs the points of a sweep, and keeps their work in an
// output directory so that a study can be resumed, extended, and shared
// between processes or a Slurm cluster.
package campaign

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/result"
)

// A Point is one point's part of a results document.
type Point struct {
	Rows     []result.Row    `json:"rows"`
	Maps     []result.Map    `json:"maps,omitempty"`
	Notes    []string        `json:"notes,omitempty"`
	Warnings result.Warnings `json:"warnings,omitempty"`
	Events   int64           `json:"events"`
}

// AddTo appends the point to a document.
func (p Point) AddTo(doc *result.Document) {
	for _, row := range p.Rows {
		// A long sweep keeps one copy of the notes that a row has at each point.
		if i := len(doc.Results) - len(p.Rows); i >= 0 && slices.Equal(doc.Results[i].Notes, row.Notes) && doc.Results[i].Note == row.Note {
			row.Note, row.Notes = doc.Results[i].Note, doc.Results[i].Notes
		}
		doc.Results = append(doc.Results, row)
	}
	doc.Maps = append(doc.Maps, p.Maps...)
	doc.Cost.Events += p.Events
	doc.Notes = appendNew(doc.Notes, p.Notes, func(string) bool { return false })
	doc.Warnings = appendNew(doc.Warnings, p.Warnings, func(w result.Warning) bool {
		return !slices.ContainsFunc(doc.Warnings, func(other result.Warning) bool { return other.Code == w.Code })
	})
}

// appendNew appends the remarks that the list lacks. Each point of a sweep may
// word its own, so a long list takes only those that are needed.
func appendNew[T comparable](list, remarks []T, needed func(T) bool) []T {
	const long = 100
	for _, remark := range remarks {
		if !slices.Contains(list, remark) && (len(list) < long || needed(remark)) {
			list = append(list, remark)
		}
	}
	return list
}

// Interrupted returns the note for a run that was stopped early.
func Interrupted(finished, points int) string {
	if points == 1 {
		return "Interrupted: these results are partial."
	}
	return fmt.Sprintf("Interrupted: these results are partial, with %d of %d points finished.", finished, points)
}

// A Sweep evaluates points side by side and collects them in order.
type Sweep struct {
	Points, Workers int
	// Evaluate does point i. If it is interrupted, it returns what is known
	// together with the context's error.
	Evaluate func(ctx context.Context, i int, how study.Options) (Point, error)
	// Collect and Progress, which may be nil, are called one at a time.
	// Progress comes with the rows so far of the first unfinished point.
	Collect  func(Point)
	Progress func(done float64, i int, rows func() []result.Row)

	mu              sync.Mutex
	next, collected int
	finished        int
	waiting         map[int]evaluated
}

type evaluated struct {
	Point
	err error
}

// Run evaluates the points, and returns how many it finished. The first error
// stops the others.
func (s *Sweep) Run(ctx context.Context) (finished int, err error) {
	s.waiting = map[int]evaluated{}
	// A few points take all workers in turn, so that none idles at the end.
	// Many take one each, since a small point cannot keep several busy.
	abreast, each := 1, s.Workers
	if s.Points >= 8*s.Workers {
		abreast, each = s.Workers, 1
	} else if s.Workers > 8 {
		abreast = min(s.Points, s.Workers/4)
		each = (s.Workers + abreast - 1) / abreast
	}
	group, inner := errgroup.WithContext(ctx)
	for range abreast {
		group.Go(func() error {
			for i := s.take(); i < s.Points && (inner.Err() == nil || i == 0); i = s.take() {
				p, err := s.Evaluate(inner, i, study.Options{Workers: each, Points: s.Points, Progress: s.progressOf(i)})
				s.put(i, evaluated{p, err})
				if err != nil {
					return err
				}
			}
			return nil
		})
	}
	err = group.Wait()
	if s.finished == s.Points {
		return s.finished, nil
	}
	for i := s.collected; i < s.next; i++ {
		s.Collect(s.waiting[i].Point)
	}
	return s.finished, cmp.Or(err, ctx.Err())
}

func (s *Sweep) take() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.next++
	return s.next - 1
}

func (s *Sweep) put(i int, e evaluated) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.waiting[i] = e
	if e.err == nil {
		s.finished++
	}
	for e, ok := s.waiting[s.collected]; ok; e, ok = s.waiting[s.collected] {
		delete(s.waiting, s.collected)
		s.collected++
		s.Collect(e.Point)
	}
	if s.Progress != nil && e.err == nil {
		s.Progress(float64(s.collected)/float64(s.Points), i, func() []result.Row { return nil })
	}
}

func (s *Sweep) progressOf(i int) func(float64, func() []result.Row) {
	if s.Progress == nil {
		return nil
	}
	return func(done float64, rows func() []result.Row) {
		s.mu.Lock()
		defer s.mu.Unlock()
		if i == s.collected {
			s.Progress((float64(i)+done)/float64(s.Points), i, rows)
		}
	}
}
