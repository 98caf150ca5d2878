package service

import (
	"context"

	"dessim.example/dessim.git/internal/study"
)

var structureMeasures []*study.Measure

// The analytic counterparts are being written.
var solveAvailability, solveUnavailability, solveFrequency, solveMTBF, solveMeanUpTime, solveMeanDownTime,
	solveMTFF, solveReliability, solvePointAvailability func(context.Context, *study.Point, []*study.Row) error
