// Package family lists the kinds of opinion. All that the runner, verify and the archive need of one kind is behind its Family,
// and they name none of its tables. The sinks, the wire and the codecs go by table.Traits.
package family

import (
	"image/color"
	"slices"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/audit"
	"github.com/zealot-sim/zealot/internal/runs/family/continuous"
	"github.com/zealot-sim/zealot/internal/runs/family/discrete"
)

// Family is a kind of opinion.
type Family struct {
	Name string
	// Changes is the table with a row for each change of an opinion.
	Changes string
	// Change is what such a row is called.
	Change string
	// Closing is the table that sums up each run, and that a task writes last.
	Closing string
	// Ending is the value of the key until with which a run ends by itself.
	Ending string
	// Summary is the named query that sums up each scenario.
	Summary string
	// Introduction says what has been simulated, in the README of an archive.
	Introduction string

	// own lists the tables in which no other family has rows.
	own []string

	// NewRecorder returns what simulates a scenario. It calls grown whenever a batch may have become long.
	NewRecorder func(f *format.Format, s *config.Scenario, grown func() error) Recorder
	// Check holds the stored rows of a task to the rules of the model, without its random numbers.
	Check func(audit.Task) error
	// Colour returns an opinion's colour, in every picture.
	Colour func(opinion float64) color.NRGBA
}

// Recorder turns the runs of one scenario into rows, one run after another. The rows gather in its batches, and its caller takes
// them from there.
type Recorder interface {
	// Batches returns one for each table that it writes. The last is the closing one.
	Batches() []*table.Batch
	// Start begins a run.
	Start(run int) error
	// Advance simulates for a short while: at most until a batch has about so many rows, or the time until is passed. It returns
	// how many changes of opinion it has made and not kept, and whether the run goes on.
	Advance(rows int, until float64) (passed int, more bool, err error)
	// Time returns how far the run has come.
	Time() float64
	// LastChange returns the time of the run's last change so far, or NaN.
	LastChange() float64
	// Flush adds the rows that are known, and that it has held back.
	Flush() error
	// End adds the last rows of the run.
	End() error
	// Release gives the memory of the batches, which must be empty, to later recorders.
	Release()
}

// Discrete is the opinions 0, 1, 2 and so on, of the voter model and its relatives.
var Discrete = &Family{
	Name:         "discrete",
	Changes:      table.Events,
	Change:       "event",
	Closing:      table.Runs,
	Ending:       "consensus",
	Summary:      "errors",
	Introduction: discrete.Introduction,
	own:          []string{table.Events, table.Initial, table.Rewirings, table.Dwell, table.Samples, table.GroupSamples},
	NewRecorder: func(f *format.Format, s *config.Scenario, grown func() error) Recorder {
		return discrete.NewRecorder(f, s, grown)
	},
	Check:  discrete.Check,
	Colour: discrete.Colour,
}

// Continuous is the opinions that are numbers. Its Colour takes one in hundredths of the range.
var Continuous = &Family{
	Name:         "continuous",
	Changes:      table.Moves,
	Change:       "move",
	Closing:      table.Runs,
	Ending:       "settled",
	Summary:      "outcome",
	Introduction: continuous.Introduction,
	own:          []string{table.Moves, table.Positions, table.Moments},
	NewRecorder: func(f *format.Format, s *config.Scenario, grown func() error) Recorder {
		return continuous.NewRecorder(f, s, grown)
	},
	Check:  continuous.Check,
	Colour: continuous.Colour,
}

// Tables returns those of a format's tables in which the family can have rows.
func (f *Family) Tables(in *format.Format) []*table.Schema {
	return slices.DeleteFunc(slices.Clone(in.Tables), func(s *table.Schema) bool {
		return slices.Contains(slices.Concat(Discrete.own, Continuous.own), s.Name) && !slices.Contains(f.own, s.Name)
	})
}

// Of returns the family of a scenario. All scenarios of an experiment have the same.
func Of(about config.About) *Family {
	if about.Continuous != nil {
		return Continuous
	}
	return Discrete
}
