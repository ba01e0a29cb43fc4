package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/producer"
)

// checked is a flag whose value is checked as it is parsed.
type checked struct {
	text, kind string
	set        func(string) error
}

func (c *checked) String() string { return c.text }
func (c *checked) Type() string   { return c.kind }

func (c *checked) Set(text string) error {
	c.text = text
	return c.set(text)
}

func choiceFlag(cmd *cobra.Command, name, fallback, usage string, allowed ...string) *string {
	choice := fallback
	cmd.Flags().Var(&checked{fallback, "word", func(text string) error {
		choice = text
		if !slices.Contains(allowed, text) {
			return fmt.Errorf("use one of %s", strings.Join(allowed, ", "))
		}
		return nil
	}}, name, usage+": "+strings.Join(allowed, ", "))
	return &choice
}

func formatFlag(cmd *cobra.Command, fallback string) *string {
	return choiceFlag(cmd, "format", fallback, "how to print the result", output.Formats...)
}

// typedFormatFlag is formatFlag with Arrow too, for the commands whose result fits in memory.
func typedFormatFlag(cmd *cobra.Command) *string {
	return choiceFlag(cmd, "format", "table", "how to print the result", append(slices.Clone(output.Formats), output.Arrow)...)
}

// numberFlag leaves *x as it is unless the flag is given.
func numberFlag[T int | float64](cmd *cobra.Command, x *T, name string, least, most T, usage string) {
	cmd.Flags().Var(&checked{"", "number", func(text string) error {
		value, err := strconv.ParseFloat(text, 64)
		*x = T(value)
		if err != nil || float64(*x) != value || *x < least || *x > most {
			kind := "number"
			if _, whole := any(least).(int); whole {
				kind = "whole number"
			}
			return fmt.Errorf("give a %s from %v to %v", kind, least, most)
		}
		return nil
	}}, name, usage)
}

func sizeFlag(cmd *cobra.Command, size *int64, name string, least uint64, usage string) {
	cmd.Flags().Var(&checked{"", "size", func(text string) error {
		value, err := humanize.ParseBytes(text)
		*size = int64(value)
		if err != nil || value < least || value > math.MaxInt64 {
			return fmt.Errorf("give a size of at least %s, such as 2GiB", humanize.IBytes(least))
		}
		return nil
	}}, name, usage)
}

func windowFlag(cmd *cobra.Command, window **[2]float64) {
	cmd.Flags().Var(&checked{"", "A,B", func(text string) error {
		first, second, _ := strings.Cut(text, ",")
		start, err1 := strconv.ParseFloat(strings.TrimSpace(first), 64)
		end, err2 := strconv.ParseFloat(strings.TrimSpace(second), 64)
		*window = &[2]float64{start, end}
		if cmp.Or(err1, err2) != nil {
			return fmt.Errorf("give a start and an end, as in 20,100")
		}
		return nil
	}}, "window", "measure the equilibrium here, in place of the spec's window")
}

func setFlag(cmd *cobra.Command) *[]string {
	return cmd.Flags().StringArray("set", nil, "change the spec, as in graph.n=200; may be repeated")
}

func scenarioFlag(cmd *cobra.Command, names *[]string) {
	cmd.Flags().StringSliceVar(names, "scenario", nil, "only these scenarios")
}

func paceFlag(cmd *cobra.Command, pace *float64, what string) {
	numberFlag(cmd, pace, "pace", 1e-6, 1e9, "slow "+what+" to so many time units a second, for watching")
}

func carriageFlags(cmd *cobra.Command, o *producer.Options) {
	paceFlag(cmd, &o.Pace, "run 0 of each scenario")
	cmd.Flags().BoolVar(&o.Retain, "retain", false, "keep every frame on the broker, for durable consumers")
	numberFlag(cmd, &o.Replicas, "replicas", 1, 5, "copies of each stream in a cluster (default 1)")
	sizeFlag(cmd, &o.Buffer, "buffer", producer.MinBuffer, "limit of the frame stream; each 64MiB lets one more task run at once")
}
