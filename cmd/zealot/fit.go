package main

import (
	"context"
	"errors"
	"math"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/app/series"
	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/queries/report"
)

func fitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fit FILE",
		Short: "Estimate the zealots behind a series of observed shares, and forecast it",
		Example: `  zealot fit examples/poll/poll.csv
  zealot fit examples/poll/poll.csv --forecast 5,10 -o forecast.png
  zealot fit examples/poll/poll.csv --backtest`,
		Args: cobra.ExactArgs(1),
	}
	reading, rate, flags := series.Options{N: 100}, 1.0, cmd.Flags()
	numberFlag(cmd, &reading.N, "n", 3, 1000, "the size of the group (default 100)")
	numberFlag(cmd, &rate, "rate", 1e-9, 1e9, "how often a person reconsiders in one unit of the file's time (default 1)")
	readSeries := seriesFlags(cmd, &reading)
	readOutlook := outlookFlags(cmd)
	picture := flags.StringP("output", "o", "", "draw the series and the forecast: a .png or .svg file, or a folder for both")
	format := typedFormatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		horizons, backtest, err := readOutlook()
		if err != nil {
			return err
		}
		all, err := readSeries(args[0])
		if err != nil {
			return err
		}
		fits, err := fitEach(cmd.Context(), args[0], all, reading.N, rate)
		if err != nil {
			return err
		}
		if err := printFits(fits, horizons, backtest, *format); err != nil {
			return err
		}
		for _, f := range fits {
			f.explain()
		}
		if *picture == "" {
			return nil
		}
		return drawFits(fits, horizons, *picture)
	}
	return cmd
}

// fitted is a series with its fit. Its times are the file's, and rate turns them into the model's.
type fitted struct {
	series.Series
	theory.Fit
	n    int
	rate float64
}

func fitEach(ctx context.Context, path string, all []series.Series, n int, rate float64) (fits []fitted, _ error) {
	meter := startMeter("fitting")
	defer meter.stop()
	for i, s := range all {
		observed := theory.Series{N: n, Ones: s.Counts}
		for _, t := range s.Times {
			observed.Times = append(observed.Times, (t-s.Times[0])*rate)
		}
		fit, err := theory.FitSeries(ctx, observed, func(done float64) { meter.set((float64(i)+done)/float64(len(all)), "fitting "+s.Name) })
		switch {
		case ctx.Err() != nil:
			return nil, context.Cause(ctx)
		case errors.Is(err, theory.ErrTooMuchWork):
			return nil, problem.New("%s: %q: %w; lower --n, or keep fewer points", path, s.Name, err)
		case err != nil:
			return nil, problem.New("%s: %q: %w; raise --rate, or lower --n", path, s.Name, err)
		}
		fits = append(fits, fitted{Series: s, Fit: fit, n: n, rate: rate})
	}
	return fits, nil
}

func printFits(fits []fitted, horizons []float64, backtest bool, format string) error {
	columns := []string{"series", "z0", "z1", "share", "share_low", "share_high", "log_likelihood"}
	if backtest {
		columns = []string{"series", "t", "observed", "forecast", "previous"}
	} else if horizons != nil {
		columns = []string{"series", "t", "mean", "low", "high"}
	}
	return printRows(format, columns, func(out *output.Writer) error { // Close reports a failure to write
		for _, f := range fits {
			switch {
			case backtest:
				for i, forecast := range f.Backtest {
					_ = out.Row(f.Name, f.Times[i+2], f.Shares[i+2], forecast, f.Shares[i+1])
				}
			case horizons != nil:
				for _, after := range horizons {
					p := f.after(after)
					_ = out.Row(f.Name, p.Time, p.Mean, p.Low, p.High)
				}
			default:
				_ = out.Row(f.Name, f.Z0, f.Z1, f.Share, f.ShareLow, f.ShareHigh, f.LogLikelihood)
			}
		}
		return nil
	})
}

func (f fitted) after(time float64) report.Outlook {
	mean, low, high := f.Forecast(time * f.rate)
	return report.Outlook{Time: f.Times[len(f.Times)-1] + time, Mean: mean, Low: low, High: high}
}

// explain says how far the fit can be trusted, and what to do with it.
func (f fitted) explain() {
	notice("%s: %s from %.6g to %.6g.", f.Name, count(len(f.Times), "point"), f.Times[0], f.Times[len(f.Times)-1])
	if f.OnBound {
		notice("  warning: the best fit of %s, z0 = %d and z1 = %d, lies on a bound, so the series does not settle it; "+
			"trust neither its share nor its interval, and try another --n or --rate, or more points", f.Name, f.Z0, f.Z1)
	} else if math.IsNaN(f.ShareLow) {
		notice("  note: %s has no interval, as no other share of whole numbers of zealots comes near the best; raise --n", f.Name)
	}

	var model, repeating float64
	for i, forecast := range f.Backtest {
		model += 100 * math.Abs(forecast-f.Shares[i+2]) / float64(len(f.Backtest))
		repeating += 100 * math.Abs(f.Shares[i+1]-f.Shares[i+2]) / float64(len(f.Backtest))
	}
	if len(f.Backtest) == 0 {
		notice("  There are too few points to test the model against repeating the last value.")
	} else {
		notice("  %s", verdictOfBacktest(model, repeating, "%.2f", " points"))
	}

	if f.OnBound {
		return // no plan should rest on it
	}
	target := math.Min(math.Floor(f.Share*10+1.5)/10, (1+f.Share)/2) // a round share above the present one
	notice("  To raise its share from %.3g to %.3g: zealot control --n %d --z0 %d --z1 %d --target %.3g", f.Share, target, f.n, f.Z0, f.Z1, target)
}

// drawFits goes as far as the last forecast, or else a quarter of the series' length.
func drawFits(fits []fitted, horizons []float64, path string) error {
	const steps = 80
	var forecasts []report.Forecast
	for _, f := range fits {
		horizon := 0.0
		for _, h := range horizons {
			horizon = max(horizon, h)
		}
		if horizon == 0 {
			horizon = (f.Times[len(f.Times)-1] - f.Times[0]) / 4
		}
		forecast := report.Forecast{Name: f.Name, Times: f.Times, Shares: f.Shares, Equilibrium: f.Share}
		for i := range steps + 1 {
			forecast.Outlooks = append(forecast.Outlooks, f.after(horizon*float64(i)/steps))
		}
		forecasts = append(forecasts, forecast)
	}
	written, err := report.WriteForecasts(path, forecasts)
	for _, name := range written {
		notice("Wrote %s", name)
	}
	return err
}
