package queries

import (
	"cmp"
	"context"
	"database/sql/driver"
	"iter"
	"math"

	"github.com/duckdb/duckdb-go/v2"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/family/continuous"
	"github.com/zealot-sim/zealot/internal/runs/observe"
	"github.com/zealot-sim/zealot/internal/runs/playback"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

var (
	playedMoments = &playedTable{
		schema: curveSchema("played_moments", "mean", "mean_stderr", "variance", "variance_stderr", "disagreement", "disagreement_stderr"),
		reads:  []string{gridsName},
		filler: func(ctx context.Context, s *Session) (filler, error) {
			grids, err := s.grids(ctx)
			return func(c dataset.Scenario, rows *duckdb.Appender) error {
				return s.findMoments(ctx, c, grids[c.Name], rows)
			}, err
		},
	}
	playedEffect = &playedTable{
		schema: curveSchema("played_effect", "difference", "stderr"),
		reads:  []string{pairsName},
		filler: func(ctx context.Context, s *Session) (filler, error) {
			grids, err := s.readGrids(ctx, "select scenario, step, points, false from "+pairsName)
			return func(c dataset.Scenario, rows *duckdb.Appender) error {
				return s.findEffect(ctx, c, grids[c.Name], rows)
			}, err
		},
	}
)

func curveSchema(name string, measures ...string) *table.Schema {
	s := &table.Schema{Name: name, Fields: []table.Field{{Name: "scenario", Kind: table.Text}, {Name: "t", Kind: table.Double}}}
	for _, measure := range measures {
		s.Fields = append(s.Fields, table.Field{Name: measure, Kind: table.Double})
	}
	return s
}

// writeCurves adds a row for each point, with each cell's mean and standard error.
func writeCurves(rows *duckdb.Appender, scenario string, grid observe.Grid, c *curves) error {
	for point, cells := range c.all() {
		row := []driver.Value{scenario, grid.Time(point)}
		for _, m := range cells {
			row = append(row, orNull(m.Mean()), orNull(m.Stderr()))
		}
		if err := rows.AppendRow(row...); err != nil {
			return err
		}
	}
	return nil
}

func (s *Session) findMoments(ctx context.Context, c dataset.Scenario, grid observe.Grid, rows *duckdb.Appender) error {
	all := newCurves(grid.Points, 3)
	for run, err := range s.sampledRuns(ctx, c, grid, true) {
		if err != nil {
			return err
		}
		for _, sample := range run.samples {
			all.add([]float64{sample.Mean, sample.Variance, sample.Disagreement})
		}
		all.endRun()
	}
	return writeCurves(rows, c.Name, grid, all)
}

// findEffect takes the runs that both the scenario and its baseline have.
func (s *Session) findEffect(ctx context.Context, c dataset.Scenario, grid observe.Grid, rows *duckdb.Appender) error {
	nextOfBaseline, stop := iter.Pull2(s.sampledRuns(ctx, s.baselines[c.Name], grid, false))
	defer stop()

	all := newCurves(grid.Points, 1)
	other, more := sampledRun{number: -1}, true
	for own, err := range s.sampledRuns(ctx, c, grid, false) {
		for err == nil && more && other.number < own.number {
			other, err, more = nextOfBaseline()
		}
		if err != nil {
			return err
		}
		if !more {
			break
		}
		for point := 0; other.number == own.number && point < max(len(own.samples), len(other.samples)); point++ {
			all.add([]float64{own.at(point).Mean - other.at(point).Mean})
		}
		all.endRun()
	}
	return writeCurves(rows, c.Name, grid, all)
}

// sampledRun is a run at the first points of a grid. It has settled if they are not all.
type sampledRun struct {
	number  int
	samples []continuous.Sample
}

func (r sampledRun) at(point int) continuous.Sample { return r.samples[min(point, len(r.samples)-1)] }

// sampledRuns yields a scenario's runs in their order. Each is valid until the next.
func (s *Session) sampledRuns(ctx context.Context, c dataset.Scenario, grid observe.Grid, withDisagreement bool) iter.Seq2[sampledRun, error] {
	if isThinned(c) {
		return s.recordedRuns(ctx, c, grid)
	}
	return func(yield func(sampledRun, error) bool) {
		if _, err := s.dataset.Files(table.Moves, c.Name); err != nil {
			yield(sampledRun{}, err)
			return
		}
		sampler := runSampler{grid: grid}
		if withDisagreement {
			sampler.graphOf = s.graphsOf(c)
		}
		for run, err := range s.dataset.Runs(c, dataset.AllRuns) {
			if err == nil {
				err = sampler.play(ctx, playback.PlayerOf(run))
			}
			if !yield(sampler.run, err) || err != nil {
				return
			}
		}
	}
}

// graphsOf returns what gives the graph of each of a scenario's runs.
func (s *Session) graphsOf(c dataset.Scenario) func(run int) (*graph.Graph, error) {
	spec, err := s.dataset.Spec(c)
	if err != nil {
		return func(int) (*graph.Graph, error) { return nil, err }
	}
	return spec.Network.Draw
}

// runSampler plays one run after another.
type runSampler struct {
	grid    observe.Grid
	graphOf func(run int) (*graph.Graph, error) // nil unless the disagreement is wanted
	gauge   continuous.Gauge
	run     sampledRun
}

func (r *runSampler) play(ctx context.Context, p *playback.Player) (err error) {
	var g *graph.Graph
	if r.graphOf != nil {
		g, err = r.graphOf(p.Number)
	}
	if err != nil {
		return err
	}

	r.gauge.Start(g)
	r.run = sampledRun{number: p.Number, samples: r.run.samples[:0]}
	return r.gauge.Play(ctx, p, r.grid, func(_ int, s continuous.Sample) error {
		r.run.samples = append(r.run.samples, s)
		return nil
	})
}

// recordedRuns reads the table moments. A sample counts for the first point that is not before it, so a run that settles between two
// points ends with its last.
func (s *Session) recordedRuns(ctx context.Context, c dataset.Scenario, grid observe.Grid) iter.Seq2[sampledRun, error] {
	every := c.About.Record.Every
	perPoint := int(math.Round(grid.Step / every))
	return func(yield func(sampledRun, error) bool) {
		var run sampledRun
		for b, err := range s.dataset.Rows(table.Moments, c.Name) {
			if err := cmp.Or(err, context.Cause(ctx)); err != nil {
				yield(sampledRun{}, err)
				return
			}
			rows := table.MomentsOf(b)
			for i, t := range rows.T {
				if int(rows.Run[i]) != run.number && len(run.samples) > 0 {
					if !yield(run, nil) {
						return
					}
					run.samples = run.samples[:0]
				}
				run.number = int(rows.Run[i])
				if point := (int(math.Round(t/every)) + perPoint - 1) / perPoint; point >= 0 && point < grid.Points {
					sample := continuous.Sample{Mean: rows.Mean[i], Variance: rows.Variance[i], Disagreement: rows.Disagreement[i]}
					run.samples = append(run.samples[:min(point, len(run.samples))], sample)
				}
			}
		}
		if len(run.samples) > 0 {
			yield(run, nil)
		}
	}
}
