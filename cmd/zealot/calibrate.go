package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/calibration"
	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/app/series"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// calibrating is what `zealot calibrate` is asked, and then what it has found.
type calibrating struct {
	calibration.Options
	observedPath, folder string
	fixedError           float64
	reading              series.Options
	horizons             []float64 // the forecasts that are printed; the figure's follow them in Options.Forecast
	backtest             bool

	scenario *config.Scenario
	observed series.Series
	result   *calibration.Result
}

func calibrateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "calibrate SPEC --observed FILE --prior PATH=LOW:HIGH",
		Short: "Find the posterior of any model's parameters from observations, and forecast with it",
		Example: `  zealot calibrate examples/poll/model.yaml --observed examples/poll/poll.csv --error 0.02 \
    --prior zealots.0.count=0:50 --prior zealots.1.count=0:30 -o posterior`,
		Args: cobra.ExactArgs(1),
	}
	c, flags := &calibrating{reading: series.Options{EachRow: true}}, cmd.Flags()
	flags.StringVar(&c.observedPath, "observed", "", "the table of the shares of opinion 1, or of the mean opinions, over time")
	priors := flags.StringArray("prior", nil, "a parameter with its uniform prior, as in noise=0:0.5 or noise=0.001:0.5:log; may be repeated")
	rate := flags.String("rate", "1", "how often a person reconsiders in one unit of the file's time, or its prior as LOW:HIGH")
	numberFlag(cmd, &c.fixedError, "error", 1e-9, 1e9, "the standard deviation of each observation's error, as in 0.02 for two points")
	flags.StringVar(&c.reading.SampleSize, "sample-size", "", "in place of --error, the column that says how many people were asked")
	numberFlag(cmd, &c.Evaluations, "evaluations", 100, 1_000_000, "estimate the likelihood at most so many times (default 20000)")
	numberFlag(cmd, &c.Workers, "workers", 1, 4096, "how many evaluations run at once (default: one for each core)")
	flags.StringVarP(&c.folder, "output", "o", "", "write the figures and draws.csv into this folder")
	readSeries, readOutlook, set, format := seriesFlags(cmd, &c.reading), outlookFlags(cmd), setFlag(cmd), typedFormatFlag(cmd)
	_ = cmd.MarkFlagRequired("observed") // which exists

	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		c.horizons, c.backtest, err = readOutlook()
		if err != nil {
			return err
		}
		steps := []func() error{
			func() error { return c.readPriors(*priors, *rate) },
			func() error { return c.readSpec(args[0], *set) },
			func() error { return c.readObservations(readSeries) },
			c.prepareFolder,
			func() error { return c.run(cmd.Context()) },
			func() error { return c.print(*format) },
			c.explain,
			c.write,
		}
		for _, step := range steps {
			if err := step(); err != nil {
				return err
			}
		}
		return context.Cause(cmd.Context())
	}
	return cmd
}

func (c *calibrating) readPriors(priors []string, rate string) error {
	if strings.Contains(rate, ":") {
		priors = append(priors, calibration.RatePath+"="+rate)
	} else if c.Rate, _ = strconv.ParseFloat(rate, 64); !(c.Rate >= 1e-9 && c.Rate <= 1e9) {
		return problem.New("--rate is %q; give a number from 1e-9 to 1e9, or a prior as in 0.1:10", problem.Clip(rate))
	}

	for _, text := range priors {
		path, bounds, _ := strings.Cut(text, "=")
		bounds, isLog := strings.CutSuffix(bounds, ":log")
		first, second, _ := strings.Cut(bounds, ":")
		low, lowErr := strconv.ParseFloat(strings.TrimSpace(first), 64)
		high, highErr := strconv.ParseFloat(strings.TrimSpace(second), 64)
		if lowErr != nil || highErr != nil {
			return problem.New("%q is no prior; write PATH=LOW:HIGH or PATH=LOW:HIGH:log, as in noise=0:0.5", problem.Clip(text))
		}
		c.Priors = append(c.Priors, calibration.Prior{Path: strings.TrimSpace(path), Low: low, High: high, Log: isLog})
	}
	return nil
}

func (c *calibrating) readSpec(path string, overrides []string) error {
	e, err := config.Load(path, overrides...)
	if err != nil {
		return err
	}
	if len(e.Scenarios) > 1 {
		return problem.New("%s has %d scenarios, and calibration takes one; remove its sweep, design or scenarios, or fix swept paths with --set",
			path, len(e.Scenarios))
	}
	introduceInputs(e)
	c.scenario = e.Scenarios[0]
	return nil
}

func (c *calibrating) readObservations(read func(path string) ([]series.Series, error)) error {
	if (c.fixedError > 0) == (c.reading.SampleSize != "") {
		return problem.New("say how exact the observations are: give either --error, as in 0.02, or --sample-size with a column's name")
	}
	opinions := c.scenario.About.Continuous
	c.reading.AnyNumbers = opinions != nil && (opinions.Low != 0 || opinions.High != 1)
	if !c.reading.AnyNumbers && c.fixedError >= 1 {
		return problem.New("--error is %g, and shares lie from 0 to 1; for so many points, give %g", c.fixedError, c.fixedError/100)
	}

	all, err := read(c.observedPath)
	if err != nil {
		return err
	}
	if len(all) > 1 {
		return problem.New("%s has %d series, such as %q and %q, and calibration takes one; choose it with --column or --where",
			c.observedPath, len(all), all[0].Name, all[1].Name)
	}
	c.observed = all[0]
	return nil
}

// prepareFolder fails before the work rather than after it. The figure's forecast goes as far as the last that is asked for, or else
// a quarter of the series' length.
func (c *calibrating) prepareFolder() error {
	const steps = 24
	c.Forecast = slices.Clone(c.horizons)
	if c.folder == "" {
		return nil
	}
	horizon := c.span() / 4
	if c.horizons != nil {
		horizon = slices.Max(c.horizons)
	}
	for i := range steps + 1 {
		c.Forecast = append(c.Forecast, horizon*float64(i)/steps)
	}
	return disk.MakeDir(c.folder)
}

func (c *calibrating) span() float64 {
	return c.observed.Times[len(c.observed.Times)-1] - c.observed.Times[0]
}

func (c *calibrating) run(ctx context.Context) (err error) {
	observations := make([]calibration.Observation, len(c.observed.Times))
	for i, t := range c.observed.Times {
		observations[i] = calibration.Observation{Time: t, Value: c.observed.Shares[i], Error: c.fixedError}
		if c.observed.SampleSizes != nil {
			observations[i].SampleSize = c.observed.SampleSizes[i]
		}
	}

	meter := startMeter("calibrating")
	defer meter.stop()
	c.Progress = showCalibration(meter)
	c.result, err = calibration.Run(ctx, c.scenario, observations, c.Options)
	return err
}

// showCalibration estimates the time that is left by the pace since the particles last changed.
func showCalibration(m *meter) func(calibration.Progress) {
	var first calibration.Progress
	var since time.Time
	return func(p calibration.Progress) {
		if p.Particles != first.Particles {
			first, since = p, time.Now()
		}
		line := fmt.Sprintf("%s with %s", count(p.Evaluations, "evaluation"), count(p.Particles, "particle"))
		if p.Left == 0 || p.Evaluations == first.Evaluations {
			m.set(0, line+"; still closing in on the posterior")
			return
		}
		left := time.Since(since) / time.Duration(p.Evaluations-first.Evaluations) * time.Duration(p.Left)
		m.set(float64(p.Evaluations)/float64(p.Evaluations+p.Left), fmt.Sprintf("%s; about %v left", line, left.Round(time.Second)+time.Second))
	}
}
