package main

import (
	"os"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/queries"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

func archiveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "archive DIR",
		Short: "Write a dataset as one citable, self-contained zip file",
		Example: `  zealot archive results/paper -o paper.zip --include analysis.py
  zealot archive results/paper -o paper-thin.zip --thin`,
		Args: cobra.ExactArgs(1),
	}
	file := cmd.Flags().StringP("output", "o", "", "the zip file to write")
	_ = cmd.MarkFlagRequired("output")
	thin := cmd.Flags().Bool("thin", false, "leave the tables out; zealot run makes them again")
	included := cmd.Flags().StringArray("include", nil, "add a file or folder of your own, such as a script or a figure; may be repeated")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := checkDestination(*file); err != nil {
			return err
		}
		d, err := dataset.Open(args[0])
		if err != nil {
			return err
		}
		defer d.Close()
		companions := queries.CompanionsOf(d)
		if err := dataset.Include(companions, *included...); err != nil {
			return err
		}
		if err := d.Archive(cmd.Context(), *file, *thin, companions); err != nil {
			return err
		}
		spec, err := format.ReadSpec(disk.Dir(d.Dir))
		if err != nil {
			return err
		}
		_, warnings := format.Citation(spec.Title, spec.Authors, spec.License)
		for _, warning := range warnings {
			notice("warning: %s", warning)
		}
		info, err := os.Stat(*file)
		if err == nil {
			notice("Wrote %s, %s.", *file, humanize.Bytes(uint64(info.Size())))
		}
		return err
	}
	return cmd
}
