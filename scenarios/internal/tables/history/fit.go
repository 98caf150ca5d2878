package history

import "dessim.example/dessim.git/scenarios/internal/survival"

func (h *history) fitLives(lives []survival.Spell) {
	c := &class{name: "links", classKey: classKey{link: true}, count: len(lives)}
	for i := range lives {
		lives[i].Length = h.inUnit(lives[i].Length)
		c.up += lives[i].Length
		if lives[i].Ended {
			c.failures++
		}
	}
	c.life = fitDuration(c.up, c.failures, lives, h.confidence)
	c.life.fromNew()
	h.classes, h.byKey[c.classKey], h.recorded[ofLinks] = []*class{c}, c, true
}

func (h *history) fitSpells() {
	for _, c := range h.classes {
		for _, part := range c.parts {
			w := &h.watches[part]
			c.up, c.down, c.failures, c.repairs = c.up+w.up, c.down+w.down, c.failures+len(w.failures), c.repairs+w.repairs
		}
		c.unobserved = h.inUnit(max(0, float64(c.count)*(h.to-h.from)-c.up-c.down))
		c.up, c.down = h.inUnit(c.up), h.inUnit(c.down)
	}
	// A few bad parts among good ones would pass for a law with a long tail.
	outliers := h.findOutliers()
	if outliers != nil {
		h.note("The parts that fail far more than their class count in its mttf, and not in the shape of its lifetime.")
	}
	for _, part := range outliers {
		h.watches[part].lives = nil
	}
	for _, c := range h.classes {
		var lives, repairs []survival.Spell
		for _, part := range c.parts {
			w := &h.watches[part]
			lives, repairs = append(lives, w.lives...), append(repairs, w.outages...)
			w.lives, w.outages = nil, nil
		}
		for _, spells := range [][]survival.Spell{lives, repairs} {
			for i := range spells {
				spells[i].Length = h.inUnit(spells[i].Length)
			}
		}
		c.life, c.repair = fitDuration(c.up, c.failures, lives, h.confidence), fitDuration(c.down, c.repairs, repairs, h.confidence)
		h.doubtSampling(c, repairs)
		h.doubtRetired(c)
	}
}
