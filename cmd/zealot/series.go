package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/internal/app/series"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// seriesFlags adds the flags that say how a table of observations is read. The function reads one, with the options as they then stand.
func seriesFlags(cmd *cobra.Command, o *series.Options) (read func(path string) ([]series.Series, error)) {
	flags := cmd.Flags()
	flags.StringArrayVar(&o.Columns, "column", nil, "take only this column's shares; may be repeated")
	flags.StringVar(&o.Time, "time", "", "the column with the times, or those of YEAR,MONTH,DAY (default: the first, or the only one with dates)")
	flags.StringVar(&o.TimeFormat, "time-format", "", "how the times are written: as in strptime, such as %m/%d/%y; or number, or serial")
	flags.StringArrayVar(&o.Where, "where", nil, "keep the rows with COLUMN=VALUE; may be repeated")
	flags.StringVar(&o.From, "from", "", "keep the rows from this time on")
	flags.StringVar(&o.To, "to", "", "keep the rows up to this time, or the end of this year or month")
	flags.StringArrayVar(&o.By, "by", nil, "make a series for each value of this column; may be repeated")
	flags.BoolVar(&o.Average, "average", false, "average the rows of one time, even where another column tells them apart")
	flags.StringVar(&o.Sheet, "sheet", "", "the workbook's sheet")
	percent := flags.Bool("percent", false, "the shares are in per cent, however small; with =false they are fractions")

	return func(path string) ([]series.Series, error) {
		if flags.Changed("percent") {
			o.Percent = percent
		}
		reading, err := series.Read(path, *o)
		if err != nil {
			return nil, withRemedies(err)
		}

		notice("Read %s: %s.", path, reading.Summary)
		for _, warning := range reading.Warnings {
			notice("warning: %s: %s", path, warning)
		}
		for _, note := range reading.Notes {
			notice("note: %s: %s", path, note)
		}
		return reading.Series, nil
	}
}

// withRemedies adds to a refusal the commands that read the table.
func withRemedies(err error) error {
	refusal, ok := errors.AsType[*series.Refusal](err)
	if !ok || len(refusal.Remedies) == 0 {
		return err
	}
	advice := "This reads it:"
	if len(refusal.Remedies) > 1 {
		advice = "Each of these reads it:"
	}
	for _, remedy := range refusal.Remedies {
		advice += "\n  " + commandWith(remedy.Flags...)
		if remedy.Meanings != nil {
			advice += "  # " + strings.Join(remedy.Meanings, "; ")
		}
	}
	return fmt.Errorf("%w. %s", err, advice)
}

// commandWith returns the command that is running, with more flags. A program that has started it gets only those.
func commandWith(flags ...series.Flag) string {
	var added []string
	for _, f := range flags {
		switch f.Value {
		case "":
			added = append(added, "--"+f.Name)
		case "false":
			added = append(added, "--"+f.Name+"=false")
		default:
			added = append(added, "--"+f.Name, problem.Shell(f.Value))
		}
	}
	if messagesAreJSON() {
		return strings.Join(added, " ")
	}

	words := []string{invocation()}
	for _, argument := range os.Args[1:] {
		words = append(words, problem.Shell(argument))
	}
	end := slices.Index(words, "--") // after which nothing is a flag
	if end < 0 {
		end = len(words)
	}
	return strings.Join(slices.Insert(words, end, added...), " ")
}

// outlookFlags adds those that ask for a forecast or a backtest in place of the estimates.
func outlookFlags(cmd *cobra.Command) (read func() (horizons []float64, backtest bool, err error)) {
	flags := cmd.Flags()
	forecast := flags.String("forecast", "", "print the forecasts so long after the last point, as in 5,10")
	backtest := flags.Bool("backtest", false, "print each point beside its forecast from the points before it")

	return func() ([]float64, bool, error) {
		switch {
		case !flags.Changed("forecast"):
			return nil, *backtest, nil
		case *backtest:
			return nil, false, problem.New("--backtest and --forecast each print a table of their own; give one at a time")
		}
		horizons, err := parseList("forecast", *forecast, "a time from 0 to 1e9", func(x float64) bool { return x >= 0 && x <= 1e9 })
		return horizons, false, err
	}
}

// verdictOfBacktest takes the mean errors of a model and of repeating the last value. The model must win by as much as is printed.
func verdictOfBacktest(model, repeating float64, format, unit string) string {
	own, theirs, verb := fmt.Sprintf(format, model), fmt.Sprintf(format, repeating), "does not beat"
	if model < repeating && own != theirs {
		verb = "beats"
	}
	return fmt.Sprintf("The model %s repeating the last value: it is off by %s%s on average, against %s.", verb, own, unit, theirs)
}
