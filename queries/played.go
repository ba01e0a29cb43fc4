package queries

import (
	"cmp"
	"context"
	"database/sql/driver"
	"errors"
	"math"
	"slices"

	"github.com/duckdb/duckdb-go/v2"

	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/model/scenario"
	"github.com/zealot-sim/zealot/internal/runs/observe"
	"github.com/zealot-sim/zealot/internal/runs/playback"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// playedTable is where DuckDB gets the rows of a named query that is worked out in Go, from the events or the samples.
type playedTable struct {
	schema *table.Schema
	reads  []string
	// filler returns what adds one scenario's rows.
	filler func(ctx context.Context, s *Session) (filler, error)
}

type filler func(c dataset.Scenario, rows *duckdb.Appender) error

var curveFields = []table.Field{
	{Name: "scenario", Kind: table.Text}, {Name: "t", Kind: table.Double},
	{Name: "share", Kind: table.Double}, {Name: "stderr", Kind: table.Double},
}

var (
	playedLinks = &playedTable{
		schema: &table.Schema{Name: "played_links", Fields: curveFields},
		reads:  []string{gridsName},
		filler: func(ctx context.Context, s *Session) (filler, error) { return s.curveFiller(ctx, false) },
	}
	playedGroups = &playedTable{
		schema: &table.Schema{
			Name:   "played_groups",
			Fields: slices.Concat(curveFields, []table.Field{{Name: "value", Kind: table.Text}, {Name: "opinion"}}),
		},
		reads:  []string{gridsName},
		filler: func(ctx context.Context, s *Session) (filler, error) { return s.curveFiller(ctx, true) },
	}
	playedFragments = &playedTable{
		schema: &table.Schema{Name: "played_fragments", Fields: []table.Field{
			{Name: "scenario", Kind: table.Text}, {Name: "run"}, {Name: "components"}, {Name: "largest_share", Kind: table.Double},
		}},
		filler: func(ctx context.Context, s *Session) (filler, error) {
			return func(c dataset.Scenario, rows *duckdb.Appender) error { return s.findFragments(ctx, c, rows) }, nil
		},
	}
)

// grids returns each scenario's grid, as the view of that name has it.
func (s *Session) grids(ctx context.Context) (map[string]observe.Grid, error) {
	return s.readGrids(ctx, "select scenario, step, points, open from "+gridsName)
}

func (s *Session) readGrids(ctx context.Context, query string) (map[string]observe.Grid, error) {
	rows, err := s.conn.QueryContext(ctx, query)
	if err != nil {
		return nil, s.explain(ctx, err)
	}
	defer rows.Close()
	grids := map[string]observe.Grid{}
	for rows.Next() {
		var name string
		var grid observe.Grid
		if err := rows.Scan(&name, &grid.Step, &grid.Points, &grid.Open); err != nil {
			return nil, err
		}
		if grid.Points > mostPoints+1 {
			return nil, problem.New("the step %g gives scenario %s more than %d points; give a longer --step", grid.Step, name, mostPoints)
		}
		grids[name] = grid
	}
	return grids, rows.Err()
}

// curveFiller measures the shares of the groups over time, or else the active links.
func (s *Session) curveFiller(ctx context.Context, groups bool) (filler, error) {
	grids, err := s.grids(ctx)
	if err != nil {
		return nil, err
	}
	return func(c dataset.Scenario, rows *duckdb.Appender) error {
		p := player{Session: s, scenario: c, grid: grids[c.Name], groups: groups}
		if err := p.measure(ctx); err != nil {
			return err
		}
		return p.write(rows)
	}, nil
}

// play fills one of those tables.
func (s *Session) play(ctx context.Context, t *playedTable) error {
	fill, err := t.filler(ctx, s)
	if err != nil {
		return err
	}

	if _, err := s.conn.ExecContext(ctx, "delete from "+t.schema.Name); err != nil { // what an attempt that failed has left
		return err
	}
	return s.conn.Raw(func(conn any) error {
		appender, err := duckdb.NewAppenderFromConn(conn.(driver.Conn), "", t.schema.Name)
		if err != nil {
			return err
		}
		for _, c := range s.scenarios {
			if err := fill(c, appender); err != nil {
				return errors.Join(err, appender.Close())
			}
		}
		return appender.Close()
	})
}

// player measures one scenario.
type player struct {
	*Session
	scenario dataset.Scenario
	grid     observe.Grid
	groups   bool // else the links

	redrawn bool
	values  []string // of the groups
	curves  *curves
	shares  []float64
}

func (p *player) measure(ctx context.Context) error {
	c := p.scenario
	switch {
	case isThinned(c) && p.groups && p.hasGroups(c) && c.About.RecordsGroups():
		return p.readGroupSamples(ctx)
	case isThinned(c) && ((p.groups && p.hasGroups(c)) || (!p.groups && c.About.Record.ActiveLinks)):
		return p.readSamples(ctx)
	}
	return p.playEvents(ctx)
}

// begin makes room for the curves, once the groups are known.
func (p *player) begin(values []string) error {
	const mostCells = 10_000_000
	cells := 1
	if p.groups {
		cells = len(values) * p.scenario.About.Opinions
	}
	if cells*p.grid.Points > mostCells+1 {
		return problem.New("scenario %s would give %d rows, and the limit is %d; give a longer --step, or an attribute with fewer values",
			p.scenario.Name, cells*p.grid.Points, mostCells)
	}
	p.values, p.curves, p.shares = values, newCurves(p.grid.Points, cells), make([]float64, cells)
	return nil
}

// addCounts takes the holders of each opinion in each group, at the run's next point.
func (p *player) addCounts(counts []int32) {
	opinions := p.scenario.About.Opinions
	for first := 0; first < len(counts); first += opinions {
		size := int32(0)
		for _, count := range counts[first : first+opinions] {
			size += count
		}
		for cell := first; cell < first+opinions; cell++ {
			p.shares[cell] = float64(counts[cell]) / float64(size)
		}
	}
	p.curves.add(p.shares)
}

func (p *player) playEvents(ctx context.Context) error {
	if _, err := p.dataset.Files(table.Events, p.scenario.Name); err != nil {
		return err
	}
	sampler := &observe.Sampler{Grid: p.grid, Take: p.take}
	sampler.Grid.Open = true // the curves hold each run's last state
	for run, err := range p.dataset.Runs(p.scenario, dataset.AllRuns) {
		if err != nil || !p.scenario.About.Keeps(run.Number) {
			return err
		}
		if err := p.playRun(ctx, sampler, run); err != nil {
			return err
		}
	}
	return nil
}

func (p *player) playRun(ctx context.Context, sampler *observe.Sampler, run *dataset.Run) error {
	if err := p.equip(sampler, run); err != nil {
		return err
	}
	sampler.Start(run.Opinion, run.N1)
	err := playback.PlayerOf(run).PlayTo(ctx, math.Inf(1), sampler.Play)
	if err == nil {
		err = sampler.End()
	}
	p.curves.endRun()
	return cmp.Or(err, context.Cause(ctx))
}

// equip gives the sampler the run's graph, unless it has that already.
func (p *player) equip(sampler *observe.Sampler, run *dataset.Run) error {
	if p.curves != nil && !p.redrawn {
		return nil
	}
	spec, err := p.dataset.Spec(p.scenario)
	if err != nil {
		return err
	}
	p.redrawn = spec.Network.Redrawn
	g, err := spec.Network.Draw(run.Number)
	if err != nil {
		return err
	}
	if !p.groups {
		sampler.Links = observe.NewLinks(spec, g)
		if p.curves != nil {
			return nil
		}
		return p.begin(nil)
	}

	key := ""
	if p.options.Attribute != "" {
		place := scenario.Line("--attribute, in scenario " + spec.Name)
		key, err = scenario.Attribute(g, scenario.Literal{Text: p.options.Attribute, Line: place})
		if err != nil {
			return err
		}
	}
	sampler.Groups = observe.NewGroups(g, key, p.scenario.About.Opinions)
	if p.curves == nil {
		return p.begin(sampler.Groups.Values)
	}
	if !slices.Equal(sampler.Groups.Values, p.values) {
		return problem.New("in scenario %s, %s has other values in every run; give --attribute one that is drawn by shares, or remove `redraw`",
			spec.Name, problem.Clip(key))
	}
	return nil
}

func (p *player) take(s observe.Samples) error {
	for i := range s.N1 {
		if p.groups {
			p.addCounts(s.Counts[i*len(p.shares):][:len(p.shares)])
		} else {
			p.curves.add(s.Links[i : i+1])
		}
	}
	return nil
}

func (p *player) write(appender *duckdb.Appender) error {
	if p.curves == nil { // an unfinished dataset may have no run of the scenario
		return nil
	}
	opinions := p.scenario.About.Opinions
	for point, cells := range p.curves.all() {
		for cell, m := range cells {
			row := []driver.Value{p.scenario.Name, p.grid.Time(point), orNull(m.Mean()), orNull(m.Stderr())}
			if p.groups {
				row = append(row, p.values[cell/opinions], int32(cell%opinions))
			}
			if err := appender.AppendRow(row...); err != nil {
				return err
			}
		}
	}
	return nil
}

func orNull(x float64) driver.Value {
	if math.IsNaN(x) {
		return nil
	}
	return x
}
