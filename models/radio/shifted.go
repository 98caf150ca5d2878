package radio

import "math"

// Outage draws a number whose mean is the chance that [Channel.Works] is false.
// Under shadowing it is precise however small that chance: half of the fades are
// drawn around the depth that puts the link out, and each is weighted by its
// likelihood ratio, which is at most 2. Under another radio it is 0 or 1.
func (c *Channel) Outage(link int) float64 {
	limit := c.path(link).limit
	if c.r.o.Kind != Shadowing || !(limit < 0) || math.IsInf(limit, -1) {
		if c.Works(link) {
			return 0
		}
		return 1
	}
	fade := c.random.Normal()
	if c.random.IntN(2) == 0 {
		fade += limit
	}
	if fade >= limit {
		return 0
	}
	return 2 / (1 + math.Exp(limit*(fade-limit/2)))
}
