package engine

import (
	"context"
	"fmt"
	"runtime"
	"runtime/metrics"
	"time"

	"dessim.example/dessim.git/scenarios"
)

// Limits bound what one request may take.
type Limits struct {
	// Bytes is the size of the scenario, and Heap what the whole process may
	// hold while it runs.
	Bytes, Heap int64
	Time        time.Duration
}

// DefaultLimits are ample for teaching, and leave a laptop usable.
var DefaultLimits = Limits{Bytes: 256 << 10, Heap: 1 << 30, Time: 20 * time.Second}

// TooLong is the error for a scenario of more than Bytes.
func (l Limits) TooLong() error {
	return fmt.Errorf("the lab takes scenarios of up to %d KiB; use dessim run", l.Bytes>>10)
}

func (l Limits) load(scenario string) (*scenarios.Scenario, error) {
	if int64(len(scenario)) > l.Bytes {
		return nil, l.TooLong()
	}
	return scenarios.Sandbox(scenarioName, []byte(scenario))
}

// enforce cancels work that outgrows its time or its memory.
func (l Limits) enforce(ctx context.Context, cancel context.CancelCauseFunc) {
	tooLarge := func() bool {
		heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
		metrics.Read(heap)
		return heap[0].Value.Uint64() > uint64(l.Heap)
	}
	deadline, tick := time.After(l.Time), time.Tick(10*time.Millisecond)
	for {
		select {
		case <-ctx.Done():
			return
		case <-deadline:
			cancel(fmt.Errorf("the lab stops a run after %v; dessim run has no such limit", l.Time))
		case <-tick:
			if !tooLarge() {
				continue
			}
			// What earlier runs left behind does not count.
			runtime.GC()
			if tooLarge() {
				cancel(fmt.Errorf("the lab stops a run that needs over %d MiB; dessim run has no such limit", l.Heap>>20))
			}
		}
	}
}
