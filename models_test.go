package zealot_test

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
)

// majorityUnderAgeing iterates the equation on the page.
func majorityUnderAgeing(noise float64) float64 {
	heldAgainst := func(share float64) float64 {
		survives := func(age float64) float64 { return math.Exp(-noise*age/2) * math.Pow(1+age, -2*(1-noise)*share) }
		return quad.Fixed(survives, 0, 500, 500, nil, 0)
	}
	x := 0.9
	for range 100 {
		x = heldAgainst(1-x) / (heldAgainst(1-x) + heldAgainst(x))
	}
	return x
}

// Each section of the page has a figure in bold and then a spec. Each query gives that figure once for each seed.
func TestThePageOfModelsGivesItsFigures(t *testing.T) {
	t.Parallel()
	const meanShare = "select mean_n1 / n as x from errors join scenarios using (scenario)"
	const m = "(2 * n1 / n - 1)"
	giant := 1.0
	for range 100 {
		giant = 1 - math.Exp(-3*giant)
	}
	models := map[string]struct {
		runs  int
		query string
		known float64
	}{
		"biased":      {100, "select avg(n1_end) / 49 as x from runs group by scenario", (1 - math.Pow(1.1, -5)) / (1 - math.Pow(1.1, -49))},
		"nonlinear":   {1, meanShare, (1 + math.Sqrt(0.4/0.8)) / 2},
		"constrained": {25, "select consensus_share as x from convergence", 5. / 9 / math.Sqrt(13./9)},
		"thresholds":  {1, meanShare, giant},
		"majority-vote": {2, "select 1 - sum(probability * " + m + " ^ 4) / (3 * sum(probability * " + m + " ^ 2) ^ 2) as x " +
			"from stationary join scenarios using (scenario) group by scenario", 0.61},
		"glauber":   {1, meanShare, (1 + math.Pow(1-math.Pow(math.Sinh(1), -4), 0.125)) / 2},
		"epidemic":  {1, meanShare, 0.5},
		"campaign":  {50, "select mean_n1 / 100 as x from trajectory where t = 55", 2. / 3 * math.Exp(-20*5./99)},
		"ageing":    {1, meanShare, majorityUnderAgeing(0.1)},
		"latency":   {1, meanShare, 0.5},
		"undecided": {50, "select won_by_1 as x from consensus", distuv.Binomial{N: 99, P: 0.5}.Survival(44)},
		"media":     {20, "select mean_n1 / 100 as x from trajectory where t = 15", 0.5 + (math.Sin(15)-math.Cos(15))/4},
		"naming":    {1, meanShare, 0.05 + 0.95/57}, // a free node knows the new name alone, both or the old alone as 1 to 7 to 49
		"repulsion": {5, "select mean as x from outcome", (1 + 0.3*99) / 100},
	}

	page := testkit.Read(filepath.Join(testkit.Root(), "docs", "models.md"))
	sections := regexp.MustCompile("(?s)\\*\\*([0-9.]+)\\*\\*.*?```yaml\n(name: (\\S+).*?)```").FindAllStringSubmatch(page, -1)
	if len(sections) != len(models) || len(sections) != strings.Count(page, "```yaml") {
		t.Fatalf("the page has %d models", len(sections))
	}
	for _, section := range sections {
		stated, spec, name := section[1], section[2], section[3]
		t.Run(name, func(t *testing.T) {
			model := models[name]
			testkit.Near(t, "the figure on the page", testkit.Must(strconv.ParseFloat(stated, 64)), model.known, 0.00005)
			dir := lab.Run(t, lab.Parse(t, spec, fmt.Sprint("runs=", model.runs), "sweep.seed={from: 1, to: 20, step: 1}"))
			figures := testkit.Column(ask.Rows(t, dir, model.query), "x")
			if len(figures) != 20 {
				t.Fatalf("the query gives %d figures", len(figures))
			}
			testkit.MeanIs(t, "the simulated figure", figures, model.known)
		})
	}
}
