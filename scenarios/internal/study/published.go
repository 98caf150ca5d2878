package study

import (
	"fmt"
	"slices"

	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/result"
)

// A published value is one entry of [[published]] that belongs to this point.
type published struct {
	measure *Measure
	key     Key
	result.Published
}

func (p *Point) readPublished() {
	for _, t := range p.Root.Get("published").List() {
		t.Keys()
		m := FindMeasure(p.Models, t.Need("measure"))
		entry := published{measure: m, Published: result.Published{
			Value: result.Number(t.Need("value").Finite()), Source: t.Get("source").Text(), Note: t.Get("note").Text(),
		}}
		entry.key.Of = t.Get("of").ID()
		if m != nil && m.Curve == "time" {
			entry.key.At = t.Get("at").Duration()
		} else {
			entry.key.At = t.Get("at").Float()
		}
		if p.matches(t.Get("point")) {
			p.published = append(p.published, entry)
		}
	}
}

// matches reports whether each dotted key of a table has that value here.
func (p *Point) matches(point config.Value) bool {
	return !slices.ContainsFunc(point.Names(), func(key string) bool {
		if !p.Root.Find(key).Present() {
			point.Get(key).Fail("the scenario has no key "+key+" to pick a published value by", "name a key that it sets or sweeps")
		}
		return fmt.Sprint(p.Root.Find(key).Plain()) != fmt.Sprint(point.Get(key).Plain())
	})
}

func (p *Point) publishedValue(m *Measure, key Key) *result.Published {
	for _, entry := range p.published {
		if entry.measure == m && entry.key.Of == key.Of && sameAbscissa(entry.key.At, key.At) {
			return &entry.Published
		}
	}
	return nil
}
