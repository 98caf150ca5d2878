//go:build linux

package main

import (
	"cmp"
	"fmt"
)

// release is the commit of version 0.1.0, which draws one snapshot at a time.
const release = "8b38464"

func (b *bench) buildRelease() error {
	for _, command := range [][]string{
		{"git", "archive", "--prefix=release/", "-o", b.path("release.tar"), release},
		{"tar", "-xf", b.path("release.tar"), "-C", b.scratch},
		{"go", "build", "-C", b.path("release"), "-o", b.path("released"), "./cmd/dessim"},
	} {
		if _, err := measure(command[0], command[1:]...); err != nil {
			return err
		}
	}
	return nil
}

// static compares what a given precision costs where nothing has a clock: the
// whole process's CPU time, times the variance of its first row.
func static(b *bench) error {
	if err := b.buildRelease(); err != nil {
		return err
	}
	corners := func(side int, availability float64) string {
		return fmt.Sprintf("measures = ['availability']\nnetwork = { grid = [%d, %[1]d], terminals = [1, %d] }\nfailure.links.availability = %g\n", side, side*side, availability)
	}
	const served = "measures = ['served_share', 'node_availability']\nnetwork = { grid = [30, 30], gateways = [1, 466, 900] }\n" +
		"failure = { links.availability = 0.9, nodes.availability = 0.99, groups = [{ nodes = [1, 2, 31, 32], availability = 0.95 }] }\n"
	return cmp.Or(
		b.snapshots("snapshots, 5² grid at 0.9", corners(5, 0.9), 6e6),
		b.snapshots("snapshots, 30² grid at 0.9", corners(30, 0.9), 2e5),
		b.snapshots("snapshots, 30² grid at 0.7", corners(30, 0.7), 1e5),
		b.snapshots("snapshots, 30² grid, each node", served, 2e5))
}

func (b *bench) snapshots(name, scenario string, samples float64) error {
	scenario += fmt.Sprintf("run = { method = 'simulate', rare_events = 'off', replications = %g }\n", samples)
	effort := func(program string) side {
		return func() (float64, error) {
			u, rows, err := b.runScenario(program, scenario, 1)
			if err != nil {
				return 0, err
			}
			stderr := float64(rows[0].Simulated.Stderr)
			if !(stderr > 0) {
				return 0, fmt.Errorf("%s gives no standard error", program)
			}
			return u.cpu * stderr * stderr, nil
		}
	}
	return b.compare(name, "CPU seconds × variance", effort("dessim"), effort("released"))
}
