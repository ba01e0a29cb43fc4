package format

import (
	"cmp"
	"runtime"
	"runtime/debug"
)

// release is set by the linker, in the build of a release.
var release string

// Build returns Zealot's module version, which holds the commit if it was built in a checkout, and Go's.
func Build() string {
	version := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append(info.Deps, &info.Main) {
			if module.Path == "github.com/zealot-sim/zealot" && module.Version != "" {
				version = module.Version
			}
		}
	}
	return cmp.Or(release, version) + " " + runtime.Version()
}
