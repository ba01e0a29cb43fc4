package zealot_test

import (
	"context"
	"errors"
	"path/filepath"
	"testing"

	"github.com/zealot-sim/zealot"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
)

func TestAnEndlessRunToConsensusTellsHowFarItHasCome(t *testing.T) {
	t.Parallel()
	e := lab.Parse(t, "{runs: 1, until: consensus, graph: {model: complete, n: 500}, noise: 0.5, record: {events: 0}}")
	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
	defer cancel()
	stopOnceTold := func(p zealot.Progress) {
		if p.Time > 0 {
			cancel()
		}
	}
	err := zealot.Run(ctx, e, filepath.Join(t.TempDir(), "out"), zealot.Options{Progress: stopOnceTold})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("it ends with %v", err)
	}
}
