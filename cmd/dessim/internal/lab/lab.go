// Package lab serves the teaching page, which runs the scenario that a
// browser sends and streams back pictures of the results as they firm up.
package lab

import (
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"time"

	"dessim.example/dessim.git/internal/report/page"
)

//go:embed assets
var assets embed.FS

// Limits bound what one request may take.
type Limits struct {
	// Bytes is the size of the request, and Heap what the whole process may
	// hold while it runs.
	Bytes, Heap int64
	Time        time.Duration
}

// DefaultLimits are ample for teaching, and leave a laptop usable.
var DefaultLimits = Limits{Bytes: 256 << 10, Heap: 1 << 30, Time: 20 * time.Second}

// Serve serves the lab on a loopback port, 0 for any that is free, until ctx
// ends. It calls ready with the page's address once that can be opened.
func Serve(ctx context.Context, port int, handler http.Handler, ready func(url string)) error {
	listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port))
	if err != nil {
		return err
	}
	server := &http.Server{
		Handler: handler, ReadTimeout: 10 * time.Second, IdleTimeout: time.Minute, MaxHeaderBytes: 64 << 10,
		BaseContext: func(net.Listener) context.Context { return ctx },
	}
	defer context.AfterFunc(ctx, func() { server.Close() })()
	ready("http://" + listener.Addr().String() + "/")
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// New returns the lab's handler. Workers is as for scenarios.Options.
func New(workers int, limits Limits) http.Handler {
	mux := http.NewServeMux()
	serve := func(files fs.FS, path, name string) {
		mux.HandleFunc("GET /"+path, func(w http.ResponseWriter, r *http.Request) { http.ServeFileFS(w, r, files, "assets/"+name) })
	}
	serve(assets, "{$}", "index.html")
	for _, name := range []string{"lab.css", "lab.js", "drafts.js", "sliders.js"} {
		serve(assets, name, name)
	}
	for _, name := range []string{"page.css", "replay.js"} {
		serve(page.Assets, name, name)
	}
	mux.HandleFunc("GET /lessons", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(lessons()) // only a browser that has gone fails this
	})
	mux.Handle("POST /run", newRunner(workers, limits))
	return ownPageOnly(mux)
}

// ownPageOnly refuses requests that another site had a browser make: those
// from its pages, and those to its own name once that points at loopback.
// Any port will do, so that the lab can be reached through a tunnel.
func ownPageOnly(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		host, _, err := net.SplitHostPort(r.Host)
		if err != nil {
			host = r.Host
		}
		if host != "127.0.0.1" && host != "localhost" && host != "::1" {
			http.Error(w, "The lab answers only at 127.0.0.1 or localhost.", http.StatusForbidden)
			return
		}
		if origin := r.Header.Get("Origin"); origin != "" && origin != "http://"+r.Host {
			http.Error(w, "The lab answers only its own page.", http.StatusForbidden)
			return
		}
		header := w.Header()
		header.Set("Content-Security-Policy", "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cache-Control", "no-store")
		next.ServeHTTP(w, r)
	})
}
