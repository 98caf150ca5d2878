package lab

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"runtime"
	"runtime/metrics"
	"sync"
	"time"
)

// A request asks for a scenario to be run.
type request struct {
	Scenario string `json:"scenario"`
	// Figure names the one to draw while the run lasts; by default the first.
	Figure string `json:"figure"`
}

// A runner runs one request at a time. A new one cancels the last, and starts
// once that has let go of its memory.
type runner struct {
	workers int
	limits  Limits
	turn    chan struct{}

	mu     sync.Mutex
	cancel context.CancelCauseFunc // of the latest request
}

var errSuperseded = errors.New("a newer request took this one's place")

func newRunner(workers int, limits Limits) *runner {
	return &runner{workers: workers, limits: limits, turn: make(chan struct{}, 1), cancel: func(error) {}}
}

// ServeHTTP answers with a message on each line. A mistake in the scenario is
// one of them, and no failure of the request.
func (r *runner) ServeHTTP(w http.ResponseWriter, in *http.Request) {
	if in.Header.Get("Content-Type") != "application/json" {
		http.Error(w, "Send JSON.", http.StatusUnsupportedMediaType)
		return
	}
	var asked request
	if err := json.NewDecoder(http.MaxBytesReader(w, in.Body, r.limits.Bytes)).Decode(&asked); err != nil {
		if _, large := errors.AsType[*http.MaxBytesError](err); large {
			http.Error(w, fmt.Sprintf("The lab takes scenarios of up to %d KiB; use dessim run.", r.limits.Bytes>>10), http.StatusRequestEntityTooLarge)
		} else {
			http.Error(w, "The request is not understood: "+err.Error(), http.StatusBadRequest)
		}
		return
	}

	ctx, cancel := context.WithCancelCause(in.Context())
	defer cancel(nil)
	r.mu.Lock()
	r.cancel(errSuperseded)
	r.cancel = cancel
	r.mu.Unlock()

	w.Header().Set("Content-Type", "application/x-ndjson")
	s := &session{request: asked, send: sender(w, cancel), cancel: cancel}
	select {
	case r.turn <- struct{}{}:
		defer func() { <-r.turn }()
	case <-ctx.Done():
		s.fail(context.Cause(ctx))
		return
	}
	go r.enforce(ctx, cancel)
	s.run(ctx, r.workers)
}

// sender returns a function that sends a message at once. A browser that does
// not take it cancels the run, rather than holding up the next.
func sender(w http.ResponseWriter, cancel context.CancelCauseFunc) func(message) {
	const patience = 5 * time.Second
	control, out := http.NewResponseController(w), json.NewEncoder(w)
	return func(m message) {
		if err := errors.Join(control.SetWriteDeadline(time.Now().Add(patience)), out.Encode(m), control.Flush()); err != nil {
			cancel(err)
		}
	}
}

// enforce cancels a run that outgrows its time or its memory.
func (r *runner) enforce(ctx context.Context, cancel context.CancelCauseFunc) {
	tooLarge := func() bool {
		heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
		metrics.Read(heap)
		return heap[0].Value.Uint64() > uint64(r.limits.Heap)
	}
	deadline, tick := time.After(r.limits.Time), time.Tick(10*time.Millisecond)
	for {
		select {
		case <-ctx.Done():
			return
		case <-deadline:
			cancel(fmt.Errorf("the lab stops a run after %v; dessim run has no such limit", r.limits.Time))
		case <-tick:
			if !tooLarge() {
				continue
			}
			// What earlier runs left behind does not count.
			runtime.GC()
			if tooLarge() {
				cancel(fmt.Errorf("the lab stops a run that needs over %d MiB; dessim run has no such limit", r.limits.Heap>>20))
			}
		}
	}
}
