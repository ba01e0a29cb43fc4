// Package build identifies the running program.
package build

import (
	"runtime"
	"runtime/debug"
)

// Version returns Zealot's module version, which holds the commit if it was built in a checkout, and Go's.
func Version() string {
	version := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append(info.Deps, &info.Main) {
			if module.Path == "github.com/zealot-sim/zealot" && module.Version != "" {
				version = module.Version
			}
		}
	}
	return version + " " + runtime.Version()
}
