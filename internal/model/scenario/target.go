package scenario

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/theory"
)

// aim is a plan for a target, with what its author should know of it.
type aim struct {
	theory.Plan
	warning string
}

// aimAt corrects the paper's plan for a target, where its formula does not hold. The search is costly, and is made once for all
// the models that are built of a scenario.
func (b *builder) aimAt(spec Intervention, place engine.Placement, formula theory.Plan) (theory.Plan, error) {
	search := sync.OnceValues(func() (aim, error) { return b.findAim(spec, place, formula) })
	first, _ := b.choosers.aims.LoadOrStore(len(b.Model.Interventions), search)
	found, err := first.(func() (aim, error))()
	if found.warning != "" {
		b.warn(spec.Line, "%s", found.warning)
	}
	return found.Plan, err
}

// standing returns the model as it is at a time, as if the campaigns that are under way never ended.
func (b *builder) standing(t float64) engine.Model {
	m := b.Model
	m.Until = math.MaxFloat64
	m.Interventions = slices.Clone(m.Interventions)
	for i, in := range m.Interventions {
		if in.Until > t {
			m.Interventions[i].Until = 0
		}
	}
	return m
}

func (b *builder) findAim(spec Intervention, place engine.Placement, formula theory.Plan) (aim, error) {
	before := b.standing(spec.At)
	after := before
	after.Interventions = append(slices.Clip(before.Interventions), engine.Intervention{
		At: spec.At, Add: spec.Add, Count: max(formula.Z1, 1), Radicalised: formula.Radicalised, Place: place,
		Opinion: spec.Opinion, Stubbornness: spec.Stubbornness,
	})
	_, obstacle := theory.Theorem(after)
	if obstacle == "" && b.circumstances.MayFallApart {
		obstacle = theory.Redrawn
	}
	if obstacle == "" {
		share := float64(b.Zealots[spec.opinion()]) / float64(b.allZealots())
		return aim{Plan: formula, warning: passedAlready(spec, formula.Z1, share)}, nil
	}

	setting, known := theory.SettingAfter(before, spec.opinion())
	if !known || b.circumstances.Redrawn || spec.Add || spec.Stubbornness != nil {
		return aim{Plan: formula, warning: fmt.Sprintf("the target may be missed: its %d zealots come from the paper's formula, "+
			"which does not hold as %s, and no exact answer is known; check the result, or give a count", formula.Z1, obstacle)}, nil
	}
	search := theory.Search{
		Setting: setting, Target: spec.Target, Backfire: spec.Backfire, Max: spec.Max,
		Among: place.Among, InOrder: place.InOrder,
	}
	count, met, err := fewest(search, place.Choose != nil)
	if err != nil {
		return aim{}, spec.Line.errorf("the zealots that the target takes cannot be found: %v; give a count", err)
	}

	found := aim{Plan: theory.Plan{Z1: count, Radicalised: theory.Radicalised(spec.Backfire, count), LimitedBy: "none"}}
	if !met {
		found.LimitedBy = search.Limit(count)
	}
	if count > 0 {
		return found, nil
	}
	share, _, err := search.Reach(context.Background(), 0)
	found.warning = passedAlready(spec, count, share)
	return found, err
}

func fewest(search theory.Search, optimal bool) (count int, met bool, err error) {
	if !optimal {
		return search.Fewest(context.Background())
	}
	outcome, err := search.Run(context.Background())
	return len(outcome.Steps), outcome.Met, err
}

// passedAlready returns the warning for a target below the present share, or "".
func passedAlready(spec Intervention, count int, share float64) string {
	if count > 0 || share <= spec.Target+1e-6 {
		return ""
	}
	return fmt.Sprintf("opinion %d has a share of %.4g already, above the target, so the intervention does nothing; "+
		"to lower it, give the intervention another `opinion`, and that one's share as its target", spec.opinion(), share)
}
