package viewer

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/http"
	"strconv"
	"sync"

	"github.com/dustin/go-humanize/english"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/app/picture"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/runs/playback"
	"github.com/zealot-sim/zealot/sinks/dataset"
	"github.com/zealot-sim/zealot/sinks/live"
)

var errNotFound = errors.New("no such scenario, run or time")

// showing answers the page's questions about one experiment.
type showing struct {
	*Board
	id, dir string
	players players

	opening sync.Mutex
	dataset *dataset.Dataset // nil until it is finished
	stored  []dataset.Scenario
}

// request is what a page asks about.
type request struct {
	*http.Request
	selection
	hasRun bool // else it is about run 0 as it stands
}

func number(r *http.Request, key string, fallback int) int {
	if value, err := strconv.Atoi(r.FormValue(key)); err == nil {
		return value
	}
	return fallback
}

func (s *showing) read(r *http.Request) (request, error) {
	asked := request{Request: r, selection: selection{scenario: number(r, "scenario", 0), person: int32(number(r, "person", -1))}}
	if asked.scenario < 0 || asked.scenario >= len(s.experiment.Scenarios) {
		return asked, errNotFound
	}
	if run := number(r, "run", -1); run >= 0 && run < s.experiment.Scenarios[asked.scenario].Runs && s.playable() {
		asked.run, asked.hasRun, asked.stored = run, true, s.dir != ""
	}
	return asked, nil
}

// playable reports whether the experiment has finished. Its runs then come from the dataset, or are simulated if that is out of reach.
func (s *showing) playable() bool {
	if s.dir != "" {
		return live.Folder(s.dir).Finished()
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.ended && (s.failure == nil || errors.Is(s.failure, errPartial))
}

func (s *showing) opener(chosen selection) picture.Opener {
	if !chosen.stored {
		return picture.Simulated(s.experiment.Scenarios[chosen.scenario], chosen.run)
	}
	return func() (*playback.Player, func(), error) {
		if err := s.openDataset(); err != nil {
			return nil, nil, err
		}
		return picture.Stored(s.dataset, s.stored[chosen.scenario], chosen.run)()
	}
}

func (s *showing) openDataset() error {
	s.opening.Lock()
	defer s.opening.Unlock()
	if s.dataset != nil {
		return nil
	}
	d, err := dataset.Open(s.dir)
	if err != nil {
		return err
	}
	stored, err := d.Scenarios()
	if err != nil {
		return err
	}
	if format.IdentityOf(d.Manifest) != s.experiment.Identity() || len(stored) != len(s.experiment.Scenarios) {
		return errors.New("the folder holds another dataset now")
	}
	s.dataset, s.stored = d, stored
	return nil
}

// with calls use with the tab's own player for a purpose, and encodes its result before another request can change that.
func (s *showing) with(r request, purpose string, use func(*player) (any, error)) (any, error) {
	p := s.players.take(purpose + " " + r.FormValue("tab"))
	defer p.Unlock()
	value, err := use(p)
	if err != nil {
		return nil, err
	}
	encoded, err := json.Marshal(value)
	return json.RawMessage(encoded), err
}

func orNull(x float64) any {
	if math.IsNaN(x) {
		return nil
	}
	return x
}

func (s *showing) describe(request) (any, error) {
	var scenarios []any
	for _, c := range s.experiment.Scenarios {
		scenarios = append(scenarios, map[string]any{
			"name": c.Name, "n": c.N, "runs": c.Runs, "until": horizon(c), "limit": c.Until, "window": c.Window, "phi": orNull(c.Phi),
			"note": c.About.Note, "opinions": c.About.Opinions, "interventions": c.About.InterventionTimes(),
			"plans": describePlans(c.About), "redrawn": c.Network.Redrawn, "live": true, "until_consensus": c.About.UntilConsensus,
			"range": rangeOf(c.About), "speed": speedOf(c),
		})
	}
	return map[string]any{"name": s.experiment.Name, "title": s.experiment.Title, "points": curvePoints, "scenarios": scenarios}, nil
}

// speedOf returns how many units of time the player shows in a second, at first. Contacts have any unit, and need time to be seen.
func speedOf(c *config.Scenario) float64 {
	const usual, leastSeconds = 10, 10
	if c.About.Contacts == nil {
		return usual
	}
	return math.Pow10(int(math.Floor(math.Log10(horizon(c) / leastSeconds))))
}

// rangeOf returns that of continuous opinions, or nil.
func rangeOf(about config.About) []float64 {
	if about.Continuous == nil {
		return nil
	}
	return []float64{about.Continuous.Low, about.Continuous.High}
}

// describePlans returns a sentence for each intervention.
func describePlans(about config.About) []string {
	plans := []string{}
	for _, in := range about.Interventions {
		who, opinion := "member", *cmp.Or(in.Position, new(1.0))
		if in.Mode == "add" {
			who = "outsider"
		}
		if in.Opinion != nil {
			opinion = float64(*in.Opinion)
		}
		plan := fmt.Sprintf("At t = %g, opinion %g gains %s as zealots", in.At, opinion, english.Plural(in.Count, who, ""))
		if in.Until > 0 {
			plan += fmt.Sprintf(", until t = %g", in.Until)
		}
		if in.Radicalised > 0 {
			plan += fmt.Sprintf(", and the backfire radicalises %d", in.Radicalised)
		}
		plans = append(plans, plan+".")
	}
	return plans
}

func (s *showing) status(r request) (any, error) {
	progress, sum := s.progress(), s.Summary(r.scenario)
	return map[string]any{
		"progress": progress, "playable": s.playable(), "running": s.running(),
		"runs": sum.Runs, "mean_n1": orNull(sum.MeanN1), "error_pct": orNull(sum.ErrorPct),
		"mean": orNull(sum.Mean), "variance": orNull(sum.Variance),
		"curve": append([]float64{}, sum.Curve...), "histogram": append([]float64{}, sum.Histogram...), "bin_width": sum.BinWidth,
	}, nil
}

func (s *showing) network(r request) (any, error) {
	return s.with(r, "scene", func(p *player) (any, error) {
		if err := p.show(r.Context(), r.selection, s.opener(r.selection), -1); err != nil {
			return nil, err
		}
		return p.network(), nil
	})
}

// state gives the scene at a time of a run or, without a time, as run 0 stands now.
func (s *showing) state(r request) (any, error) {
	t, err := strconv.ParseFloat(r.FormValue("t"), 64)
	if err != nil {
		t, r.run, r.stored = s.live(r.scenario), 0, false
	} else if !r.hasRun || !(t >= 0) {
		return nil, errNotFound
	}
	t = min(t, s.experiment.Scenarios[r.scenario].Until)
	return s.with(r, "scene", func(p *player) (any, error) {
		if err := p.show(r.Context(), r.selection, s.opener(r.selection), t); err != nil {
			return nil, err
		}
		return p.scene(r.Context(), t, r.FormValue("packed") != "")
	})
}

// course gives the whole of a run or, without one, run 0 so far.
func (s *showing) course(r request) (any, error) {
	return s.withCourse(r, func(c *course) any { return c })
}

// curve gives a run's N1 alone.
func (s *showing) curve(r request) (any, error) {
	if !r.hasRun {
		return nil, errNotFound
	}
	return s.withCourse(r, func(c *course) any { return c.N1 })
}

func (s *showing) withCourse(r request, part func(*course) any) (any, error) {
	scenario := s.experiment.Scenarios[r.scenario]
	t := horizon(scenario)
	if scenario.About.Continuous != nil { // whose course adapts its steps to the run
		t = scenario.Until
	}
	if !r.hasRun {
		t = min(t, s.live(r.scenario))
	}
	r.person = -1
	return s.with(r, "course", func(p *player) (any, error) {
		if err := p.rewind(r.selection, s.opener(r.selection), t); err != nil {
			return nil, err
		}
		c, err := p.courseUpTo(r.Context(), t)
		if err != nil {
			return nil, err
		}
		return part(c), nil
	})
}

// people gives the chosen person, or those who fit a text.
func (s *showing) people(r request) (any, error) {
	g, err := s.experiment.Scenarios[r.scenario].Network.Draw(r.run) // whose attributes may be its own
	if err != nil {
		return nil, err
	}
	if r.person >= 0 && int(r.person) < g.Len() {
		return []person{personAt(g, int(r.person))}, nil
	}
	return findPeople(g, r.FormValue("find")), nil
}
