//go:build linux

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"syscall"
	"time"

	"dessim.example/dessim.git/scenarios/result"
)

type bench struct {
	scratch, tdzdd string
	rounds, seeds  int
}

func (b *bench) path(name string) string { return filepath.Join(b.scratch, name) }

// A usage is what one process printed and took.
type usage struct {
	out                  []byte
	cpu, wall, megabytes float64
}

func measure(program string, arguments ...string) (usage, error) {
	cmd, start := exec.Command(program, arguments...), time.Now()
	var complaints bytes.Buffer
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		return usage{}, fmt.Errorf("%s: %w\n%s", filepath.Base(program), err, &complaints)
	}
	state := cmd.ProcessState
	return usage{out, (state.UserTime() + state.SystemTime()).Seconds(), time.Since(start).Seconds(), float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024}, nil
}

// A side is one run of one program, which returns its cost.
type side func() (float64, error)

// compare runs two sides in turn, so that both meet the same machine, and
// prints their least costs and the ratio.
func (b *bench) compare(name, unit string, ours, theirs side) error {
	least := [2]float64{math.Inf(1), math.Inf(1)}
	for range b.rounds {
		for i, run := range []side{ours, theirs} {
			cost, err := run()
			if err != nil {
				return err
			}
			least[i] = min(least[i], cost)
		}
	}
	fmt.Printf("%-36s %10.4g against %10.4g %-22s %7.1f×\n", name, least[0], least[1], unit, least[1]/least[0])
	return nil
}

// dessim runs a scenario as a whole process, and returns its rows.
func (b *bench) dessim(scenario string, workers int) (usage, []result.Row, error) {
	return b.runScenario("dessim", scenario, workers)
}

// runScenario is dessim for any of the versions that have been built.
func (b *bench) runScenario(program, scenario string, workers int) (usage, []result.Row, error) {
	if err := os.WriteFile(b.path("case.toml"), []byte(scenario), 0o600); err != nil {
		return usage{}, nil, err
	}
	var doc result.Document
	u, err := measure(b.path(program), "run", b.path("case.toml"), "--format", "json", "--quiet", "--workers", fmt.Sprint(workers))
	if err == nil {
		err = json.Unmarshal(u.out, &doc)
	}
	if err != nil {
		return u, nil, err
	}
	return u, doc.Results, nil
}

// simulated is dessim's CPU microseconds for each unit of simulated time. A
// fast wrong answer must not count, so the value has to lie in a range.
func (b *bench) simulated(scenario string, horizon float64, replications int, low, high float64) side {
	scenario += fmt.Sprintf("\nrun.method = 'simulate'\nrun.horizon = %g\nrun.replications = %d\n", horizon, replications)
	return func() (float64, error) {
		u, rows, err := b.dessim(scenario, 1)
		if err != nil {
			return 0, err
		}
		if value := float64(rows[0].Simulated.Value); !(low <= value && value <= high) {
			err = fmt.Errorf("%s is %g, outside [%g, %g]", rows[0].Measure, value, low, high)
		}
		return 1e6 * u.cpu / horizon / float64(replications), err
	}
}

// An ns3Report is what a baseline says of its event loop alone.
type ns3Report struct {
	CPU           float64 `json:"cpu_s"`
	PerEvent      float64 `json:"ns_per_event"`
	SimulatedTime float64 `json:"sim_time"`
	// Delay is the sum over the packets delivered.
	Generated, Delivered float64
	Delay                float64 `json:"delay_s"`
}

// ns3 runs one of the baselines in the ns3 folder, whose first line names the
// libraries that it needs.
func (b *bench) ns3(model string, flags ...string) (r ns3Report, err error) {
	if _, missing := os.Stat(b.path(model)); missing != nil {
		path := filepath.Join("internal", "bench", "ns3", model+".cc")
		source, err := os.ReadFile(path)
		if err != nil {
			return r, err
		}
		libraries := regexp.MustCompile(`-lns3-\S+`).FindAllString(string(source), -1)
		if _, err := measure("g++", append([]string{"-O2", "-std=c++17", path, "-o", b.path(model)}, libraries...)...); err != nil {
			return r, fmt.Errorf("%w; install g++ and libns3-dev", err)
		}
	}
	u, err := measure(b.path(model), flags...)
	if err != nil {
		return r, err
	}
	return r, json.Unmarshal(u.out, &r)
}
