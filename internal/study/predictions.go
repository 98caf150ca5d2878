package study

import "dessim.example/dessim.git/internal/config"

func (p *Point) readPredictions(v config.Value, _ *claim, _ []Key) {
	v.Fail("predictions come next", "")
}
