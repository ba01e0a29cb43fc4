package viewer

import (
	"crypto/rand"
	"embed"
	"encoding/json"
	"errors"
	"io/fs"
	"net"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
)

//go:embed page/index.html page/*.js page/style.css page/d3
var page embed.FS

// Site serves the page and its data. What it shows may be replaced at any time, and open pages then load that.
type Site struct {
	mutex   sync.Mutex
	showing *showing // nil while there is nothing to show
	waiting string   // and why
}

// Show replaces what is shown. dir is the dataset's folder, or "" if that is out of reach.
func (s *Site) Show(b *Board, dir string) { s.set(&showing{Board: b, id: rand.Text(), dir: dir}, "") }

// Wait shows a reason in place of an experiment.
func (s *Site) Wait(reason string) { s.set(nil, reason) }

func (s *Site) set(now *showing, waiting string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.showing != nil {
		go s.showing.players.close()
	}
	s.showing, s.waiting = now, waiting
}

func (s *Site) current() (*showing, string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.showing, s.waiting
}

// Handler answers only requests that name this machine, so that another site cannot read the page through DNS rebinding.
func (s *Site) Handler(host string) http.Handler {
	mux := http.NewServeMux()
	files, _ := fs.Sub(page, "page")
	mux.Handle("GET /", http.FileServerFS(files))
	mux.HandleFunc("GET /api/showing", s.serveShowing)
	for route, answer := range map[string]func(*showing, request) (any, error){
		"GET /api/experiment": (*showing).describe,
		"GET /api/status":     (*showing).status,
		"GET /api/network":    (*showing).network,
		"GET /api/state":      (*showing).state,
		"GET /api/course":     (*showing).course,
		"GET /api/run":        (*showing).curve,
		"GET /api/people":     (*showing).people,
	} {
		mux.HandleFunc(route, func(w http.ResponseWriter, r *http.Request) { s.serve(w, r, answer) })
	}
	machine, _ := os.Hostname()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name, _, err := net.SplitHostPort(r.Host)
		if err != nil {
			name = strings.Trim(r.Host, "[]")
		}
		isOwn := slices.ContainsFunc([]string{"localhost", host, machine}, func(own string) bool { return strings.EqualFold(name, own) })
		if net.ParseIP(name) == nil && !isOwn {
			http.Error(w, "this page is served only under the machine's own address", http.StatusForbidden)
			return
		}
		w.Header().Set("Content-Security-Policy", "default-src 'self'; img-src data:; frame-ancestors 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		mux.ServeHTTP(w, r)
	})
}

func (s *Site) serveShowing(w http.ResponseWriter, _ *http.Request) {
	now, waiting := s.current()
	answer := map[string]string{"id": "", "waiting": waiting}
	if now != nil {
		answer["id"] = now.id
	}
	reply(w, answer, nil)
}

// serve refuses a request that is meant for something that is no longer shown, so that no page ever mixes two.
func (s *Site) serve(w http.ResponseWriter, r *http.Request, answer func(*showing, request) (any, error)) {
	now, waiting := s.current()
	switch meant := r.FormValue("showing"); {
	case meant != "" && (now == nil || meant != now.id):
		http.Error(w, "something else is shown now", http.StatusConflict)
	case now == nil:
		http.Error(w, waiting, http.StatusServiceUnavailable)
	default:
		asked, err := now.read(r)
		var value any
		if err == nil {
			value, err = answer(now, asked)
		}
		reply(w, value, err)
	}
}

func reply(w http.ResponseWriter, value any, err error) {
	var body []byte
	if err == nil {
		body, err = json.Marshal(value)
	}
	switch {
	case errors.Is(err, errNotFound):
		http.Error(w, err.Error(), http.StatusNotFound)
	case err != nil:
		http.Error(w, err.Error(), http.StatusInternalServerError)
	default:
		w.Header().Set("Content-Type", "application/json")
		_, _ = w.Write(body)
	}
}
