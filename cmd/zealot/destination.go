package main

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// checkOutside is checkDestination for a file that is made from a dataset, which the user has named as source.
func checkOutside(d *dataset.Dataset, source, file string) error {
	if disk.Inside(d.Dir, file) || disk.Inside(source, file) {
		return problem.New("%s lies inside the dataset, which must not change; save it elsewhere", file)
	}
	return checkDestination(file)
}

// checkDestination keeps a rename from replacing a device, and names a missing folder before any work is done.
func checkDestination(file string) error {
	if info, err := os.Stat(filepath.Dir(file)); err != nil || !info.IsDir() {
		return problem.New("the folder of %s does not exist; create it, or choose another", file)
	}
	if info, err := os.Lstat(file); err == nil && !info.Mode().IsRegular() {
		return problem.New("%s is not a regular file; give the name of one", file)
	}
	return nil
}

// checkLocalPaths refuses a URL in place of a command's file or folder, before any work is done.
func checkLocalPaths(cmd *cobra.Command, args []string) error {
	paths := slices.Clone(args[:min(len(args), 1)])
	for _, name := range []string{"output", "store"} {
		if flag := cmd.Flags().Lookup(name); flag != nil {
			paths = append(paths, flag.Value.String())
		}
	}
	for _, path := range paths {
		if err := disk.CheckLocal(path); err != nil {
			return err
		}
	}
	return nil
}
