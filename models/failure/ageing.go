package failure

import (
	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
)

// nextLife draws how long part i works after a repair.
func (c *clocks) nextLife(i int) float64 {
	k := &c.parts[i]
	if !k.law.MinimalRepair {
		return k.draw(k.law.Life)
	}
	rest := duration.Rest(k.law.Life, c.ages[i], &k.random)
	c.ages[i] += rest
	return rest
}

// willFailAt records the age at which part i fails next, if a repair will leave it so old.
func (c *clocks) willFailAt(i int, age float64) {
	if !c.parts[i].law.MinimalRepair {
		return
	}
	if c.ages == nil {
		c.ages = map[int]float64{}
	}
	c.ages[i] = age
}

// renew makes a tracked part working and new. A crew that is on it goes to the
// next job, and one that it waits for need not come.
func (c *clocks) renew(i int) {
	failed := c.parts[i].state != working
	c.withdraw(i)
	c.willFailAt(i, 0)
	c.live(i, c.nextLife(i))
	if failed {
		c.bringUp(i)
	}
}

// renewedBefore puts a tracked part in the state of so long after a renewal.
func (c *clocks) renewedBefore(i int, since float64) {
	c.renew(i)
	c.cancel(i)
	k := &c.parts[i]
	down, rest, age := renewal.AfterRenewal(k.law, c.travel, since, &k.random)
	c.willFailAt(i, age)
	c.enter(i, down, rest)
}
