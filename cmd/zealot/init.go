package main

import (
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/config"
)

func initCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init [PRESET]",
		Short: "Print a commented spec to start from",
		Long:  "Print a commented spec to start from. The presets are " + strings.Join(config.Presets(), ", ") + ".",
		Example: `  zealot init > study.yaml
  zealot init paper`,
		Args: cobra.MaximumNArgs(1), ValidArgs: config.Presets(),
		RunE: func(_ *cobra.Command, args []string) error {
			spec, err := config.Preset(append(args, "starter")[0])
			if err == nil {
				_, err = os.Stdout.Write(spec)
			}
			return err
		},
	}
}
