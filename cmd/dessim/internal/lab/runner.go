package lab

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"sync"
	"time"

	"dessim.example/dessim.git/cmd/dessim/internal/lab/engine"
)

// A runner runs one request at a time. A new one cancels the last, and starts
// once that has let go of its memory.
type runner struct {
	engine engine.Engine
	turn   chan struct{}

	mu     sync.Mutex
	cancel context.CancelCauseFunc // of the latest request
}

func newRunner(e engine.Engine) *runner {
	return &runner{engine: e, turn: make(chan struct{}, 1), cancel: func(error) {}}
}

// ServeHTTP answers with a message on each line. A mistake in the scenario is
// one of them, and no failure of the request.
func (r *runner) ServeHTTP(w http.ResponseWriter, in *http.Request) {
	var asked engine.Request
	if !decode(w, in, r.engine.Limits, &asked) {
		return
	}
	ctx, cancel := context.WithCancelCause(in.Context())
	defer cancel(nil)
	r.mu.Lock()
	r.cancel(engine.ErrSuperseded)
	r.cancel = cancel
	r.mu.Unlock()

	w.Header().Set("Content-Type", "application/x-ndjson")
	send := sender(w, cancel)
	select {
	case r.turn <- struct{}{}:
		defer func() { <-r.turn }()
		r.engine.Run(ctx, asked, send)
	case <-ctx.Done():
		send(engine.Message{Fault: engine.FaultOf(context.Cause(ctx))})
	}
}

// sender returns a function that sends a message at once. A browser that does
// not take it cancels the run, rather than holding up the next.
func sender(w http.ResponseWriter, cancel context.CancelCauseFunc) func(engine.Message) {
	const patience = 5 * time.Second
	control, out := http.NewResponseController(w), json.NewEncoder(w)
	return func(m engine.Message) {
		if err := errors.Join(control.SetWriteDeadline(time.Now().Add(patience)), out.Encode(m), control.Flush()); err != nil {
			cancel(err)
		}
	}
}
