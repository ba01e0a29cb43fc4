package viewer

import (
	"embed"
	"encoding/json"
	"errors"
	"io/fs"
	"math"
	"net"
	"net/http"
	"os"
	"strconv"
	"strings"
	"sync"

	"github.com/zealot-sim/zealot/sinks/dataset"
	"github.com/zealot-sim/zealot/sinks/live"
)

//go:embed page/index.html page/*.js page/style.css
var page embed.FS

var errNotFound = errors.New("no such scenario or run")

type site struct {
	*Board
	dir    string
	mutex  sync.Mutex // held for each answer, as a scene is encoded while no one changes it
	player *player
}

// Handler serves the page and its data. dir is the dataset's folder, or "" if that is out of reach. It answers only
// requests that name this machine, so that another site cannot read it through DNS rebinding.
func (b *Board) Handler(dir, host string) http.Handler {
	s, mux := &site{Board: b, dir: dir}, http.NewServeMux()
	files, _ := fs.Sub(page, "page")
	mux.Handle("GET /", http.FileServerFS(files))
	for route, answer := range map[string]func(scenario int, r *http.Request) (any, error){
		"GET /api/experiment": s.describe,
		"GET /api/status":     s.status,
		"GET /api/network":    s.network,
		"GET /api/state":      s.state,
		"GET /api/run":        s.run,
	} {
		mux.HandleFunc(route, func(w http.ResponseWriter, r *http.Request) { s.serve(w, r, answer) })
	}
	machine, _ := os.Hostname()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name, _, err := net.SplitHostPort(r.Host)
		if err != nil {
			name = strings.Trim(r.Host, "[]")
		}
		if net.ParseIP(name) == nil && !strings.EqualFold(name, "localhost") && !strings.EqualFold(name, host) && !strings.EqualFold(name, machine) {
			http.Error(w, "this page is served only under the machine's own address", http.StatusForbidden)
			return
		}
		w.Header().Set("Content-Security-Policy", "default-src 'self'; img-src data:; frame-ancestors 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		mux.ServeHTTP(w, r)
	})
}

func (s *site) serve(w http.ResponseWriter, r *http.Request, answer func(int, *http.Request) (any, error)) {
	scenario, _ := strconv.Atoi(r.FormValue("scenario"))
	if scenario < 0 || scenario >= len(s.experiment.Scenarios) {
		http.Error(w, errNotFound.Error(), http.StatusNotFound)
		return
	}
	s.mutex.Lock()
	value, err := answer(scenario, r)
	var body []byte
	if err == nil {
		body, err = json.Marshal(value)
	}
	s.mutex.Unlock()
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

func orNull(x float64) any {
	if math.IsNaN(x) {
		return nil
	}
	return x
}

func (s *site) describe(int, *http.Request) (any, error) {
	var scenarios []any
	for _, c := range s.experiment.Scenarios {
		scenarios = append(scenarios, map[string]any{
			"name": c.Name, "n": c.N, "runs": c.Runs, "until": horizon(c), "window": c.Window, "phi": orNull(c.Phi),
			"note": c.About.Note, "opinions": c.About.Opinions, "interventions": c.About.InterventionTimes(),
			"redrawn": c.Network.Redrawn, "live": c.About.Keeps(0), "until_consensus": c.About.UntilConsensus,
		})
	}
	return map[string]any{"name": s.experiment.Name, "title": s.experiment.Title, "points": curvePoints, "scenarios": scenarios}, nil
}

// playable opens the player once the dataset is finished.
func (s *site) playable() bool {
	if s.player == nil && s.dir != "" && live.Folder(s.dir).Finished() {
		if d, err := dataset.Open(s.dir); err == nil {
			if scenarios, err := d.Scenarios(); err == nil && len(scenarios) == len(s.experiment.Scenarios) {
				s.player = &player{dataset: d, scenarios: scenarios}
			}
		}
	}
	return s.player != nil
}

func (s *site) status(scenario int, _ *http.Request) (any, error) {
	progress, sum := s.progress(), s.Summary(scenario)
	return map[string]any{
		"progress": progress, "playable": s.playable(), "runs": sum.Runs, "mean_n1": orNull(sum.MeanN1), "error_pct": orNull(sum.ErrorPct),
		"curve": append([]float64{}, sum.Curve...), "histogram": append([]float64{}, sum.Histogram...), "bin_width": sum.BinWidth,
	}, nil
}

func (s *site) network(scenario int, r *http.Request) (any, error) {
	run, _ := s.chosenRun(scenario, r) // 0 unless one is chosen
	s.Board.mutex.Lock()
	defer s.Board.mutex.Unlock()
	scene, err := s.newScene(scenario, run)
	if err != nil {
		return nil, err
	}
	return scene.view, nil
}

func (s *site) chosenRun(scenario int, r *http.Request) (int, error) {
	run, err := strconv.Atoi(r.FormValue("run"))
	if err != nil || run < 0 || run >= s.experiment.Scenarios[scenario].Runs || !s.playable() {
		return 0, errNotFound
	}
	return run, nil
}

// state gives the scene at a time of a stored run or, without a time, as run 0 stands now.
func (s *site) state(scenario int, r *http.Request) (any, error) {
	if t, err := strconv.ParseFloat(r.FormValue("t"), 64); err == nil {
		run, err := s.chosenRun(scenario, r)
		if err != nil || !(t >= 0) {
			return nil, errNotFound
		}
		return s.player.seek(s.Board, scenario, run, min(t, s.experiment.Scenarios[scenario].Until))
	}
	s.Board.mutex.Lock()
	defer s.Board.mutex.Unlock()
	scene, err := s.scene(scenario)
	if err != nil {
		return nil, err
	}
	encoded, err := json.Marshal(scene)
	return json.RawMessage(encoded), err
}

func (s *site) run(scenario int, r *http.Request) (any, error) {
	run, err := s.chosenRun(scenario, r)
	if err != nil {
		return nil, err
	}
	return s.player.curve(scenario, run, horizon(s.experiment.Scenarios[scenario]))
}
