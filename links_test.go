package zealot_test

import (
	"fmt"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/internal/testkit/reference"
)

func TestSimulatingAPlanReachesWhatItHasSaid(t *testing.T) {
	t.Parallel()
	c := reference.Answers()["links"]
	setting := testkit.Must(c.Experiment(t).Scenarios[0].Setting())
	lastOpinions := func(e *config.Experiment, node string) []float64 {
		return testkit.Column(ask.Rows(t, lab.Run(t, e), `select avg(last) as share from (
			select run, coalesce(arg_max(events.opinion, seq), any_value(initial.opinion)) as last
			from initial left join events using (run, node) where `+node+` group by run, node) group by run`), "share")
	}
	simulated := []string{"runs=600", "until=400"}

	plan, list := testkit.Must(theory.Linking{Setting: setting}.Optimal(t.Context(), 5)), "source,target\n"
	for _, link := range plan.Links {
		list += fmt.Sprintf("%d,%d\n", link.Source, link.Target)
	}
	linked := c.Experiment(t, append(simulated, "graph.extra="+testkit.Write(t.TempDir(), "links.csv", list))...)
	for _, node := range []int32{plan.Links[0].Source, plan.Links[0].Target} {
		testkit.MeanIs(t, fmt.Sprint("node ", node), lastOpinions(linked, fmt.Sprint("node = ", node)), plan.After[node])
	}

	steps := testkit.Must(theory.Search{Setting: setting, Target: 1, Max: new(2)}.Run(t.Context())).Steps
	converted := c.Experiment(t, append(simulated, fmt.Sprintf("interventions=[{at: 0, nodes: [%d, %d]}]", steps[0].Node, steps[1].Node))...)
	testkit.MeanIs(t, "the share", lastOpinions(converted, "true"), steps[1].Reached)
}
