package main

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// keepHeapTight makes the collector thrifty once the heap is large. A huge
// network is a few long-lived arrays, so letting the heap double, as is the
// default, would waste hundreds of megabytes to save next to no time.
func keepHeapTight(ctx context.Context) {
	const large, tightPercent = 96 << 20, 15
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	for tick := time.Tick(10 * time.Millisecond); ctx.Err() == nil; <-tick {
		metrics.Read(live)
		if live[0].Value.Uint64() > large {
			debug.SetGCPercent(tightPercent)
			return
		}
	}
}
