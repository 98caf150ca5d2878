package study

import (
	"slices"

	"dessim.example/dessim.git/scenarios/result"
)

// Words are how a report speaks of one model's measures at a point.
type Words struct {
	// Phrases are by the measure's name. One that has none is known by its title.
	Phrases map[string]Phrase
	// Replayed says that a run of the world shows what the measures are about, and
	// Judged that they rest on the rule for when the network is up.
	Replayed, Judged bool
}

// A Phrase gives the fields of [result.Measure] that have these names.
type Phrase struct {
	Sentence, Opposite, AxisTitle, LimitName string
	Limit                                    float64
}

// wordsOf returns those of a measure's model. One that has none asks whether the network is up.
func (p *Point) wordsOf(m *Measure) Words {
	for _, model := range p.Models {
		if model.Words != nil && slices.Contains(model.Measures, m) {
			return model.Words(p)
		}
	}
	return Words{Replayed: true, Judged: true}
}

// Worded is [Measure.Describe] with what holds at this point.
func (p *Point) Worded(m *Measure) result.Measure {
	d, phrase := m.Describe(), p.wordsOf(m).Phrases[m.Name]
	d.Sentence, d.Opposite, d.AxisTitle = phrase.Sentence, phrase.Opposite, phrase.AxisTitle
	d.Limit, d.LimitName = result.Number(phrase.Limit), phrase.LimitName
	if m.Remark != nil {
		d.Remark = m.Remark(p)
	}
	return d
}

// Replayed reports whether a run of the world shows what some measure is about.
func (p *Point) Replayed() bool {
	return p.Asks(func(m *Measure) bool { return p.wordsOf(m).Replayed })
}

// Judged reports whether some measure rests on the rule for when the network is up.
func (p *Point) Judged() bool { return p.Asks(func(m *Measure) bool { return p.wordsOf(m).Judged }) }

// Yearly returns words about a year's downtime, unless the point has no clock
// or one that counts in seconds.
func (p *Point) Yearly(words string) string {
	return When(p.Traits().Clock && p.Root.Seconds() > 1, words)
}
