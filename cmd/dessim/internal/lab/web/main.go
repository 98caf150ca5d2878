//go:build js && wasm

// Web is the lab's engine as WebAssembly, for worker.js to run. It answers the
// same JSON as the server's routes.
package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"sync"
	"syscall/js"
	"time"

	"dessim.example/dessim.git/cmd/dessim/internal/lab/engine"
)

func main() {
	e := engine.Engine{Workers: 1, Limits: engine.DefaultLimits, Yield: yielder()}
	var cancels sync.Map // by the call's number
	js.Global().Set("onmessage", js.FuncOf(func(_ js.Value, event []js.Value) any {
		call := event[0].Get("data")
		id, route, body := call.Get("id").Int(), call.Get("route").String(), call.Get("body").String()
		if route == "cancel" {
			if cancel, ok := cancels.Load(id); ok {
				cancel.(context.CancelFunc)()
			}
			return nil
		}
		ctx, cancel := context.WithCancel(context.Background())
		cancels.Store(id, cancel)
		go func() {
			defer cancels.Delete(id)
			defer cancel()
			var failed error
			err := serve(ctx, e, route, []byte(body), func(answer any) {
				line, err := json.Marshal(answer)
				if err != nil {
					failed = err
					return
				}
				post(map[string]any{"id": id, "line": string(line)})
			})
			end := map[string]any{"id": id}
			if err := cmp.Or(err, failed); err != nil {
				end["error"] = err.Error()
			}
			post(end)
		}()
		return nil
	}))
	post(map[string]any{"ready": true})
	select {}
}

func post(message map[string]any) { js.Global().Call("postMessage", message) }

func serve(ctx context.Context, e engine.Engine, route string, body []byte, send func(any)) error {
	switch route {
	case "lessons":
		return with(body, func(files []engine.File) { send(engine.Lessons(files)) })
	case "run":
		return with(body, func(r engine.Request) { e.Run(ctx, r, func(m engine.Message) { send(m) }) })
	case "what-if":
		return with(body, func(q engine.WhatIf) { send(e.Suppose(ctx, q)) })
	}
	return fmt.Errorf("the engine has no route %q", route)
}

func with[T any](body []byte, do func(T)) error {
	var request T
	if err := json.Unmarshal(body, &request); err != nil {
		return err
	}
	do(request)
	return nil
}

// yielder returns a function that now and then lets the worker hear from the
// page, and timers fire. Neither can while a goroutine runs.
func yielder() func() {
	const stretch = 50 * time.Millisecond
	var last time.Time
	return func() {
		if time.Since(last) > stretch {
			time.Sleep(time.Millisecond)
			last = time.Now()
		}
	}
}
