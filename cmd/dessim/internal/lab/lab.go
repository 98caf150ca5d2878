// Package lab serves the teaching page, which runs the scenario that a
// browser sends and streams back pictures of the results as they firm up.
package lab

import (
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"time"

	"dessim.example/dessim.git/cmd/dessim/internal/lab/engine"
	"dessim.example/dessim.git/internal/report/page"
)

//go:embed assets
var assets embed.FS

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

// New returns the lab's handler. Lessons is a folder of further lessons, or "".
func New(e engine.Engine, lessons string) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) { http.ServeFileFS(w, r, assets, "assets/index.html") })
	// The lab's own files come last, and so hide the report's.
	owners := map[string]embed.FS{}
	for _, files := range []embed.FS{page.Assets, assets} {
		entries, _ := files.ReadDir("assets") // the compiler saw to it
		for _, entry := range entries {
			owners[entry.Name()] = files
		}
	}
	for name, files := range owners {
		mux.HandleFunc("GET /"+name, func(w http.ResponseWriter, r *http.Request) { http.ServeFileFS(w, r, files, "assets/"+name) })
	}
	mux.HandleFunc("GET /lessons", func(w http.ResponseWriter, _ *http.Request) {
		files, err := ReadLessons(lessons)
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		answer(w, engine.Lessons(files))
	})
	mux.Handle("POST /run", newRunner(e))
	mux.HandleFunc("POST /what-if", func(w http.ResponseWriter, r *http.Request) {
		var question engine.WhatIf
		if decode(w, r, e.Limits, &question) {
			answer(w, e.Suppose(r.Context(), question))
		}
	})
	return ownPageOnly(mux)
}

// decode reads a request's JSON into v, or else refuses the request.
func decode(w http.ResponseWriter, r *http.Request, limits engine.Limits, v any) (ok bool) {
	if r.Header.Get("Content-Type") != "application/json" {
		http.Error(w, "Send JSON.", http.StatusUnsupportedMediaType)
		return false
	}
	err := json.NewDecoder(http.MaxBytesReader(w, r.Body, limits.Bytes)).Decode(v)
	if _, large := errors.AsType[*http.MaxBytesError](err); large {
		http.Error(w, limits.TooLong().Error(), http.StatusRequestEntityTooLarge)
	} else if err != nil {
		http.Error(w, "The request is not understood: "+err.Error(), http.StatusBadRequest)
	}
	return err == nil
}

func answer(w http.ResponseWriter, v any) {
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(v) // only a browser that has gone fails this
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
