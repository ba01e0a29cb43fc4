package main

import (
	"context"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/zealot-sim/zealot/internal/app/picture"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/playback"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

var snapshotWriters = map[string]func(io.Writer, *playback.Player) error{
	".gexf":    picture.WriteGEXF,
	".graphml": picture.WriteGraphML,
}

// save writes a snapshot or an animation, as the file's ending says. source is the dataset as the user has named it.
func (r *replay) save(ctx context.Context, source, file string) error {
	ending := strings.ToLower(filepath.Ext(file))
	writeSnapshot := snapshotWriters[ending]
	switch {
	case writeSnapshot == nil && ending != ".gif":
		return problem.New("the format of %s is not known from its ending; end it in .gexf or .graphml for one moment, or in .gif", file)
	case len(r.scenarios) != 1:
		return problem.New("%s shows one scenario, and %d are chosen; name one, such as --scenario %s", file, len(r.scenarios), r.scenarios[0].Name)
	case r.run == dataset.AllRuns && r.scenarios[0].Runs > 1:
		return problem.New("%s shows one run; choose it with --run", file)
	case writeSnapshot != nil && r.at < 0:
		return problem.New("%s shows one moment; choose it with --at", file)
	case writeSnapshot == nil && r.at >= 0:
		return problem.New("%s shows a stretch of time; give --from and --to in place of --at", file)
	}
	if err := checkOutside(r.dataset, source, file); err != nil {
		return err
	}
	r.run = max(r.run, 0)
	open := picture.Stored(r.dataset, r.scenarios[0], r.run)
	defer explainWait("playing the run, and drawing it")()
	return disk.CommitPath(file, func(w io.Writer) error {
		if writeSnapshot == nil {
			end, err := r.end()
			if err != nil {
				return err
			}
			return picture.WriteGIF(ctx, w, open, r.from, end)
		}
		run, done, err := open()
		if err != nil {
			return err
		}
		defer done()
		if err := run.PlayTo(ctx, r.at, nil); err != nil {
			return err
		}
		return writeSnapshot(w, run)
	})
}

// end returns where an animation ends. Unless --to says, that is with the run's last change, after which there is nothing to see.
func (r *replay) end() (float64, error) {
	end := min(r.to, r.scenarios[0].Until)
	for run, err := range r.dataset.Runs(r.scenarios[0], r.run) {
		if err != nil {
			return 0, err
		}
		if last := table.RunsOf(run.Summary).LastChange; math.IsInf(r.to, 1) && len(last) > 0 && last[0] > r.from {
			end = min(end, math.Ceil(last[0]))
		}
	}
	return end, nil
}
