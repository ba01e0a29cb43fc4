package main

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

func verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify DIR|ARCHIVE",
		Short: "Check a dataset's files against its manifest, and its rows against the model",
		Example: `  zealot verify results/paper
  zealot verify paper.zip --sample 20`,
		Args: cobra.ExactArgs(1),
	}
	var checks dataset.Checks
	cmd.Flags().BoolVar(&checks.Resimulate, "resimulate", false, "also compare every row with a fresh simulation")
	numberFlag(cmd, &checks.Sample, "sample", 1, math.MaxInt32, "do that for so many runs only, spread evenly")
	format := formatFlag(cmd, "table")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		d, err := dataset.Open(args[0])
		if err != nil {
			return err
		}
		defer d.Close()
		faults, err := d.Verify(cmd.Context(), checks)
		if err == nil && (len(faults) > 0 || *format != "table") {
			err = printRows(*format, []string{"file", "scenario", "run", "problem"}, func(out *output.Writer) error {
				for _, f := range faults {
					_ = out.Row(f.File, f.Scenario, nullable(f.Run), f.Problem) // Close reports a failure
				}
				return nil
			})
		}
		if len(faults) > 0 {
			more := ""
			if len(faults) == dataset.MaxFaults {
				more = " or more"
			}
			return fmt.Errorf("%s has %s%s, the first in %s; %s", args[0], count(len(faults), "fault"), more, faults[0].File, d.Remedy())
		} else if err != nil {
			return err
		}
		runs := d.Manifest.Tables["runs"].Rows
		if d.Thin {
			notice("%s is intact. It is thin, and holds no tables.", args[0])
		} else {
			notice("%s is intact: %s match the manifest, and %s follow the model.",
				args[0], count(len(d.Manifest.Files), "file"), countChanges(d))
		}
		if checks.Sample > 0 {
			runs = min(runs, int64(checks.Sample))
		}
		if checks.Resimulate || checks.Sample > 0 {
			notice("A fresh simulation of %s gives the same rows.", count(runs, "run"))
		}
		return nil
	}
	return cmd
}
