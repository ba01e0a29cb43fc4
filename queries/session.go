package queries

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/duckdb/duckdb-go/v2"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/runs/family"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// mostPoints bounds a grid of times.
const mostPoints = 10_000_000

const databaseOptions = "?autoinstall_known_extensions=false&autoload_known_extensions=false&enable_external_file_cache=false"

// Options narrow what a session sees. The zero value shows the dataset as it is.
type Options struct {
	Scenarios      []string
	Window         *[2]float64 // in place of each scenario's own
	Step           float64     // of the queries over time; 0 means record.every, or else until / 2000, or / 200 for continuous opinions
	Attribute      string      // by which group_shares divides the nodes
	Against        string      // the scenario with which effect compares the others; the session then shows that too
	Bins           int         // of the query density; 0 means 50
	Gap            *float64    // above which the query clusters parts two opinions; nil means a hundredth of the range
	Approximations bool        // a report draws the mean field and the pair approximation too
	Memory         int64       // DuckDB's limit in bytes, beyond which it uses the disk; 0 means 2 GB
}

// Session is an in-memory DuckDB with a view for each table of a dataset and each named query.
type Session struct {
	dataset     *dataset.Dataset
	dir         string
	options     Options
	scenarios   []dataset.Scenario
	library     library
	baselines   map[string]dataset.Scenario // by scenario, if the options have one to compare against
	db          *sql.DB
	conn        *sql.Conn
	spill       *disk.Scratch
	noSpill     error // why spill is nil
	parser      parser
	relations   []relation
	analysed    map[string]analysis // by the query
	created     names
	ready       names                 // the relations whose pages have been checked, or whose rows have been played
	specWindows map[string][2]float64 // by scenario, if the options have another
	buildsSQL   bool                  // a statement has called query()
}

// Open starts a session. Close it before the dataset.
func Open(ctx context.Context, d *dataset.Dataset, o Options) (_ *Session, err error) {
	s := &Session{dataset: d, options: o, analysed: map[string]analysis{}, created: names{}, ready: names{}}
	s.scenarios, err = d.Scenarios(o.Scenarios...)
	if err == nil && o.Against != "" {
		s.scenarios, s.baselines, err = withBaselines(d, s.scenarios, o.Against)
	}
	if err != nil {
		return nil, err
	}
	s.library = libraryFor(s.scenarios)
	for _, scenario := range s.scenarios {
		if w := o.Window; w != nil && !(w[0] >= 0 && w[0] < w[1] && w[1] <= scenario.Until) {
			return nil, problem.New("the window %g,%g is not a stretch of scenario %s, which runs from 0 to %g; "+
				"give a start below an end within that", w[0], w[1], scenario.Name, scenario.Until)
		}
		if o.Step != 0 && !scenario.About.UntilConsensus && !(o.Step >= scenario.Until/mostPoints && o.Step <= 1e9) {
			return nil, problem.New("the step %g does not give from 1 to %d points up to %g; make it at least %g",
				o.Step, mostPoints, scenario.Until, scenario.Until/mostPoints)
		}
	}
	s.specWindows = map[string][2]float64{}
	for i := 0; o.Window != nil && i < len(s.scenarios); i++ {
		s.specWindows[s.scenarios[i].Name] = s.scenarios[i].Window
		s.scenarios[i].Window = *o.Window
	}
	s.dir, err = filepath.Abs(d.Dir)
	if err != nil {
		return nil, err
	}
	spillDir := "" // then DuckDB stays within its memory, which most queries do anyway
	s.spill, s.noSpill = disk.NewScratch()
	if s.spill != nil {
		spillDir = filepath.Join(s.spill.Dir, "spill")
	}
	defer func() {
		if err != nil {
			s.Close()
		}
	}()
	if err := s.avoidBackslashes(); err != nil {
		return nil, err
	}
	connector, err := duckdb.NewConnector(databaseOptions, nil)
	if err != nil {
		return nil, err
	}
	s.db = sql.OpenDB(connector)
	s.conn, err = s.db.Conn(ctx)
	if err != nil {
		return nil, err
	}
	s.parser = parser{s.conn}
	s.relations = s.listRelations()

	settings := fmt.Sprintf("set memory_limit = '%dB'; set temp_directory = %s", cmp.Or(o.Memory, 2e9), quote(spillDir))
	_, err = s.conn.ExecContext(ctx, settings+o.variables()+"; "+lockSettings())
	return s, err
}

// variables returns the statements that hand the options to the named queries, each after a semicolon.
func (o Options) variables() (statements string) {
	if o.Step != 0 {
		statements += "; set variable step = " + double(o.Step)
	}
	if o.Against != "" {
		statements += "; set variable against = " + quote(o.Against)
	}
	if o.Bins > 0 {
		statements += fmt.Sprint("; set variable bins = ", o.Bins)
	}
	if o.Gap != nil {
		statements += "; set variable gap = " + double(*o.Gap)
	}
	return statements
}

// avoidBackslashes gives DuckDB a link in place of a folder that no glob can name, as it takes a backslash in one for a slash.
func (s *Session) avoidBackslashes() error {
	if !strings.Contains(s.dir, `\`) || unglob.Replace(s.dir) == s.dir {
		return nil
	}
	if s.spill == nil {
		return s.noSpill
	}
	link := filepath.Join(s.spill.Dir, "dataset")
	if err := os.Symlink(s.dir, link); err != nil {
		return err
	}
	s.dir = link
	return nil
}

// Scenarios returns the scenarios that the session shows, each with the window that it is measured in.
func (s *Session) Scenarios() []dataset.Scenario { return s.scenarios }

// Close ends the session.
func (s *Session) Close() {
	if s.conn != nil {
		_ = s.conn.Close()
	}
	if s.db != nil {
		_ = s.db.Close()
	}
	s.spill.Remove()
}

// analyse takes SQL, or the name of a table or a query.
func (s *Session) analyse(ctx context.Context, query string) (analysis, error) {
	if a, isName := analyseName(query); isName {
		return a, nil
	}
	if a, known := s.analysed[query]; known {
		return a, nil
	}
	a, err := s.parser.analyse(ctx, query)
	if err != nil {
		return a, s.explain(ctx, err)
	}
	s.analysed[query] = a
	return a, nil
}

// lead runs all statements but the last, which it checks and returns.
func (s *Session) lead(ctx context.Context, query string) (statement, error) {
	a, err := s.analyse(ctx, query)
	if err != nil {
		return statement{}, err
	}
	if len(a.statements) == 0 {
		return statement{}, problem.New("the query is empty; give SQL, a .sql file or a query's name")
	}
	if err := s.prepare(ctx, a); err != nil {
		return statement{}, err
	}

	last := a.statements[len(a.statements)-1]
	for _, st := range a.statements[:len(a.statements)-1] {
		if err := s.check(ctx, st); err != nil {
			return st, err
		}
		if _, err := s.conn.ExecContext(ctx, st.text); err != nil {
			return st, s.explain(ctx, err)
		}
	}
	return last, s.check(ctx, last)
}

// prepare makes all that a query reads, or says what the dataset has not kept of it.
func (s *Session) prepare(ctx context.Context, a analysis) error {
	read := s.withDependencies(a.tables)
	for _, c := range s.scenarios {
		if _, err := s.thinningNote(c, a.tables, read); err != nil {
			return err
		}
	}

	for _, r := range s.relations {
		if read[r.name] || a.listsCatalogue() {
			if err := s.create(ctx, r); err != nil {
				return err
			}
		}
	}
	if read[gridsName] && slices.ContainsFunc(s.scenarios, func(c dataset.Scenario) bool { return c.About.UntilConsensus }) {
		if _, err := s.grids(ctx); err != nil { // which refuses a step that gives too many points
			return err
		}
	}

	if read["density"] && s.library.family == family.Continuous {
		if err := s.checkDensity(ctx); err != nil {
			return err
		}
	}
	if read[pairsName] && s.options.Against != "" {
		if err := s.checkPairs(ctx); err != nil {
			return err
		}
	}

	for _, r := range s.relations {
		if read[r.name] && r.makeReady != nil && !s.ready[r.name] {
			if err := r.makeReady(ctx); err != nil {
				return err
			}
			s.ready[r.name] = true
		}
	}
	return nil
}

// explain tells a mistake in the SQL from a failure.
func (s *Session) explain(ctx context.Context, err error) error {
	if err == nil || ctx.Err() != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	if _, example, found := strings.Cut(err.Error(), noBaseline); found {
		return problem.New("%s%s", noBaseline, example)
	}
	if ofOthers := s.library.explainMissing(err); ofOthers != nil {
		return ofOthers
	}
	mistakes := []string{
		"Parser Error", "Binder Error", "Catalog Error", "Conversion Error", "Syntax Error", "Invalid Input Error: Cannot change",
	}
	for _, mistake := range mistakes {
		if strings.HasPrefix(err.Error(), mistake) {
			return problem.New("%w\n`zealot query DIR` lists the tables, their columns and the named queries", err)
		}
	}
	if strings.HasPrefix(err.Error(), "Out of Memory") {
		firstLine, _, _ := strings.Cut(err.Error(), "\n")
		return errors.Join(fmt.Errorf("%s; raise --memory", firstLine), s.noSpill)
	}
	return err
}
