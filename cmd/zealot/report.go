package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/internal/runs/family"
	"github.com/zealot-sim/zealot/queries"
	"github.com/zealot-sim/zealot/queries/report"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

func reportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Draw a dataset's figures, as one web page and as SVG and PNG files",
		Example: `  zealot report results/paper
  zealot report results/paper -o figures --scenario ba-1,ba-3`,
		Args: cobra.ExactArgs(1),
	}
	var o queries.Options
	folder := cmd.Flags().StringP("output", "o", "", "the folder to write (default DIR-report)")
	scenarioFlag(cmd, &o.Scenarios)
	windowFlag(cmd, &o.Window)
	againstFlag(cmd, &o.Against)
	gapFlag(cmd, &o.Gap)
	cmd.Flags().BoolVar(&o.Approximations, "approximations", false, "draw the mean field and the pair approximation beside the simulation")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		d, err := dataset.Open(args[0])
		if err != nil {
			return err
		}
		defer d.Close()
		if *folder == "" {
			*folder = beside(args[0]) + "-report"
		}
		done := explainWait("querying the runs, and solving for the exact curves")
		files, err := report.Write(cmd.Context(), d, *folder, o)
		done()
		if err != nil {
			return err
		}
		scenarios, err := d.Scenarios(o.Scenarios...)
		if err != nil {
			return err
		}
		if familyOf(d) == family.Discrete { // the figures of the other have no window
			warnOfWindows(scenarios, o.Window)
		}
		notice("Wrote %s to %s.", strings.Join(files, ", "), *folder)
		_, err = fmt.Println(filepath.Join(*folder, "index.html"))
		return err
	}
	return cmd
}

// beside returns the stem for a file next to a dataset or an archive.
func beside(path string) string {
	path = filepath.Clean(path)
	if strings.Trim(filepath.Base(path), ".") == "" {
		path, _ = filepath.Abs(path)
	}
	return strings.TrimSuffix(path, ".zip")
}
