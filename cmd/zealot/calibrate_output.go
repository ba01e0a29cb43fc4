package main

import (
	"bytes"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/zealot-sim/zealot/calibration"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/queries/report"
)

func (c *calibrating) print(format string) error {
	r, name := c.result, c.observed.Name
	columns := []string{"parameter", "mean", "sd", "low", "median", "high", "mc_error", "log_evidence"}
	if c.backtest {
		columns = []string{"series", "t", "observed", "forecast", "previous"}
	} else if c.horizons != nil {
		columns = []string{"series", "t", "mean", "low", "high"}
	}
	return printRows(format, columns, func(out *output.Writer) error { // Close reports a failure to write
		switch {
		case c.backtest:
			for _, trial := range r.Backtest {
				_ = out.Row(name, trial.Time, trial.Observed, trial.Mean, trial.Previous)
			}
		case c.horizons != nil:
			for _, o := range r.Forecast[:len(c.horizons)] {
				_ = out.Row(name, o.Time, o.Mean, o.Low, o.High)
			}
		default:
			for _, e := range r.Parameters {
				_ = out.Row(e.Path, e.Mean, e.SD, e.Low, e.Median, e.High, e.MCError, r.LogEvidence)
			}
		}
		return nil
	})
}

var calibrationEndings = map[calibration.Ending]string{
	calibration.Precise:     "each mc_error is small beside its sd",
	calibration.Spent:       "the evaluations are spent; raise --evaluations for more precision",
	calibration.Interrupted: "it was interrupted",
	calibration.Collapsed:   "more particles would not help",
}

// explain says why the work has ended, and how far its result can be trusted.
func (c *calibrating) explain() error {
	r := c.result
	notice("Stopped after %s with up to %s, as %s.", count(r.Evaluations, "evaluation"), count(r.Particles, "particle"), calibrationEndings[r.Ending])
	for _, warning := range r.Warnings {
		notice("warning: %s", warning)
	}

	var model, repeating float64
	for _, trial := range r.Backtest {
		model += math.Abs(trial.Mean-trial.Observed) / float64(len(r.Backtest))
		repeating += math.Abs(trial.Previous-trial.Observed) / float64(len(r.Backtest))
	}
	if c.scenario.About.Continuous == nil {
		notice("%s", verdictOfBacktest(100*model, 100*repeating, "%.2f", " points"))
	} else {
		notice("%s", verdictOfBacktest(model, repeating, "%.3g", ""))
	}
	return nil
}

func (c *calibrating) write() error {
	if c.folder == "" {
		return nil
	}
	drawing := report.Calibration{
		Name: c.observed.Name, Measure: "Share", Times: c.observed.Times, Values: c.observed.Shares,
		Priors: c.Priors, Result: c.result, Forecast: c.result.Forecast[len(c.horizons):],
	}
	if c.scenario.About.Continuous != nil {
		drawing.Measure = "Mean opinion"
	}
	written, err := drawing.Write(c.folder)
	for _, name := range written {
		notice("Wrote %s", name)
	}
	if err != nil {
		return err
	}

	path := filepath.Join(c.folder, "draws.csv")
	if c.result.Draws == nil { // those of an earlier calibration would pass for this one's
		if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	if err := disk.CommitPath(path, disk.Bytes(c.design())); err != nil {
		return err
	}
	notice("Wrote %s", path)
	return nil
}

// design returns the draws as a table for the key `design`. The rate is no path of a spec. In its place stands `until`, the model's time
// at the last observation.
func (c *calibrating) design() []byte {
	var paths []string
	for _, prior := range c.Priors {
		paths = append(paths, prior.Path)
	}
	rate := slices.Index(paths, calibration.RatePath)
	if rate >= 0 {
		paths[rate] = "until"
	}

	var table bytes.Buffer // which takes all that is written
	out := output.New(&table, "csv")
	_ = out.Columns(paths...)
	for _, draw := range c.result.Draws {
		var row []any
		for i, value := range draw {
			if i == rate {
				value *= c.span()
			}
			row = append(row, value)
		}
		_ = out.Row(row...)
	}
	_ = out.Close()
	return table.Bytes()
}
