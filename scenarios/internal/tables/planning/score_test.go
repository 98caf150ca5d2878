package planning

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/scenarios/internal/study"
)

func TestTheSameSamplesHaveTheSameNoiseOnEitherSide(t *testing.T) {
	var usual, mirrored sampleGroups
	var row, mirror study.Row
	mirror.Mirror()
	for i := range 100 {
		down := float64(i%7) / 6
		usual.add(&row, study.Value(down))
		mirrored.add(&mirror, study.Value(1-down))
	}
	if apart := floats.Distance(usual.noise(1), mirrored.noise(1), 2); apart > 1e-9 {
		t.Errorf("the difference has an error of %g times that of each", apart)
	}
}
