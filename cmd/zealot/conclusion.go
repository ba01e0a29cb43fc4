package main

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/app/ending"
	"github.com/zealot-sim/zealot/internal/app/settling"
	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/family"
	"github.com/zealot-sim/zealot/queries"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// conclude prints what `zealot run` has made. archive is nil unless the spec came from one.
func conclude(ctx context.Context, e *config.Experiment, dir string, archive *dataset.Dataset, style string) (err error) {
	d, err := dataset.Open(dir)
	if err != nil {
		return err
	}
	defer d.Close()
	if format.IdentityOf(d.Manifest) != e.Identity() {
		return fmt.Errorf("%s was replaced by another experiment's dataset; run it again, into a folder that stays", dir)
	}
	if archive != nil {
		defer func() { err = cmp.Or(compareWithArchive(d, archive), err) }() // whether or not the table is read to its end
	}
	if err := printResults(ctx, e, d, style); err != nil {
		return err
	}
	tellOfDataset(e, d, dir)
	return nil
}

// summaryOf returns the query that sums up the scenarios.
func summaryOf(e *config.Experiment) string {
	switch usual := family.Of(e.Scenarios[0].About).Summary; {
	case usual == "errors" && hasRunsToConsensus(e):
		return "consensus"
	case usual == "errors" && playsContacts(e):
		return ending.Query
	default:
		return usual
	}
}

func printResults(ctx context.Context, e *config.Experiment, d *dataset.Dataset, style string) error {
	session, err := queries.Open(ctx, d, queries.Options{Memory: 1 << 30})
	if err != nil {
		return err
	}
	defer session.Close()

	query := summaryOf(e)
	var result queries.Result
	if err := session.Query(ctx, query, &result); err != nil {
		return err
	}
	switch query {
	case "errors":
		exact := exactMeans(e)
		if err := doubtWindows(d, session.Scenarios(), exact, &result); err != nil {
			return err
		}
		addExactMeans(e, exact, &result)
	case "consensus":
		noteUnreached(&result)
	case ending.Query:
		addExactMeans(e, exactEnds(ctx, e), &result)
	default:
		if err := noteUnsettled(ctx, session); err != nil {
			return err
		}
	}
	return printRows(style, result.Names, func(out *output.Writer) error {
		for _, row := range result.Rows {
			_ = out.Row(row...) // Close reports a failure
		}
		return nil
	})
}

func hasRunsToConsensus(e *config.Experiment) bool {
	return slices.ContainsFunc(e.Scenarios, func(s *config.Scenario) bool { return s.About.UntilConsensus })
}

func playsContacts(e *config.Experiment) bool {
	return slices.ContainsFunc(e.Scenarios, func(s *config.Scenario) bool { return s.About.Contacts != nil })
}

func tellOfDataset(e *config.Experiment, d *dataset.Dataset, dir string) {
	if messagesAreJSON() {
		message{Kind: "dataset", Text: dir}.send()
		return
	}
	contents := countChanges(d)
	if rows := d.Manifest.Tables[table.Rewirings].Rows; rows > 0 {
		contents += ", " + count(rows, "rewiring")
	}
	if rows := d.Manifest.Tables[table.Samples].Rows + d.Manifest.Tables[table.Moments].Rows; rows > 0 {
		contents += ", " + count(rows, "sample")
	}
	notice("\nThe dataset is in %s: %s, %s. Try next:\n  %s report %s", dir, contents, sizeOf(d.Manifest), invocation(), problem.Shell(dir))
	if first, last := e.Scenarios[0].About, e.Scenarios[len(e.Scenarios)-1].About; first.Paired && first.Base != last.Base {
		notice("  %s query %s effect --against %s", invocation(), problem.Shell(dir), problem.Shell(first.Base))
	}
}

func compareWithArchive(d, archive *dataset.Dataset) error {
	differing := slices.DeleteFunc(slices.Sorted(maps.Keys(d.Manifest.Tables)), func(name string) bool {
		return d.Manifest.Tables[name] == archive.Manifest.Tables[name]
	})
	if len(differing) > 0 {
		return fmt.Errorf("the new rows differ from the archive's in %s; `zealot verify --resimulate` on the archive names the runs",
			strings.Join(differing, ", "))
	}
	notice("The rows match the archive's, in every table.")
	return nil
}

// exactMeans returns each scenario's mean of N1 at equilibrium, or NaN.
func exactMeans(e *config.Experiment) []float64 {
	exact := make([]float64, len(e.Scenarios))
	for i, s := range e.Scenarios {
		exact[i] = s.Phi
		if !math.IsNaN(s.Phi) {
			continue
		}
		p, err := s.Predict()
		if err != nil {
			notice("warning: %s: %v", s.Name, err)
			continue
		}
		if p.Method == "depends_on_start" && i < 10 && hasZealots(s) {
			notice("note: %s: %s", s.Name, p.Note)
		}
		exact[i] = p.MeanN1
	}
	return exact
}

// exactEnds returns each scenario's mean of N1 after its contacts, or NaN. The simulated ones stand without them.
func exactEnds(ctx context.Context, e *config.Experiment) []float64 {
	exact := slices.Repeat([]float64{math.NaN()}, len(e.Scenarios))
	for i, s := range e.Scenarios {
		if !ending.IsQuickToPredict(s) {
			continue
		}
		if course, err := s.MeansAt(ctx, []float64{s.Until}); err == nil {
			exact[i] = course.MeanN1[0]
		}
	}
	return exact
}

// addExactMeans puts the exact mean beside the simulated one, if the theorem gives none somewhere and predict does.
func addExactMeans(e *config.Experiment, exact []float64, result *queries.Result) {
	isNews := false
	for i, s := range e.Scenarios {
		isNews = isNews || (math.IsNaN(s.Phi) && !math.IsNaN(exact[i]))
	}
	if !isNews {
		return
	}
	at := slices.Index(result.Names, "mean_n1")
	result.Names = slices.Insert(result.Names, at, "exact_mean_n1")
	for i := range result.Rows {
		result.Rows[i] = slices.Insert(result.Rows[i], at, any(exact[i]))
	}
}

// doubtWindows takes the result of the query errors, and warns of the windows that are plainly not at equilibrium.
func doubtWindows(d *dataset.Dataset, scenarios []dataset.Scenario, exact []float64, result *queries.Result) error {
	var warnings remarks
	at := slices.Index(result.Names, "mean_n1")
	for i, row := range result.Rows {
		average := settling.Average{Scenario: scenarios[i], Exact: exact[i]}
		average.Mean, _ = row[at].(float64)
		average.Stderr, _ = row[at+1].(float64) // a single run has none
		doubt, err := average.Doubt(d, len(scenarios))
		if err != nil {
			return err
		}
		if doubt != "" {
			warnings.add(average.Name, "%s", doubt)
		}
	}
	warnings.print("warning")
	return nil
}

func hasZealots(s *config.Scenario) bool {
	m, err := s.Model()
	return err == nil && (s.Z0+s.Z1 > 0 || slices.ContainsFunc(m.Zealots, func(g engine.Group) bool { return g.Count > 0 && g.Stubbornness > 0 }))
}

// noteUnreached takes the result of the query consensus.
func noteUnreached(result *queries.Result) {
	var notes remarks
	for _, row := range result.Rows {
		if scenario, runs, reached := row[0], row[1], row[2]; reached != runs {
			notes.add(fmt.Sprint(scenario), "some runs froze or came to their end without a consensus, so there is no mean time")
		}
	}
	notes.print("note")
}

// noteUnsettled tells of the runs that were to settle, and have come to their limit instead.
func noteUnsettled(ctx context.Context, session *queries.Session) error {
	const unsettled = "select distinct scenario from runs join scenarios using (scenario) " +
		"where settled_time is null and (parameters ->> '$.about.until_consensus') is not null order by scenario"
	var result queries.Result
	err := session.Query(ctx, unsettled, &result)
	var notes remarks
	for _, row := range result.Rows {
		notes.add(fmt.Sprint(row[0]), "some runs came to their limit before they had settled; raise `limit` or `tolerance`")
	}
	notes.print("note")
	return err
}

// invocation returns how to start this program again.
func invocation() string {
	if strings.Contains(os.Args[0], "go-build") {
		return "go run ./cmd/zealot"
	}
	return "zealot"
}

func sizeOf(m *dataset.Manifest) string {
	var size int64
	for _, f := range m.Files {
		size += f.Size
	}
	return humanize.Bytes(uint64(size))
}
