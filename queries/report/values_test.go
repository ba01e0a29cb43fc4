package report

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/queries"
)

// marksOf reaches into the plot, which has no way to list what it will draw.
func marksOf(p *panel) []plot.Plotter {
	field := reflect.ValueOf(p.Plot).Elem().FieldByName("plotters")
	return *(*[]plot.Plotter)(field.Addr().UnsafePointer())
}

// drawnBy returns every point that a figure draws. A cell of a map counts twice: its value goes with its x, and with its y.
func drawnBy(f figure) (points plotter.XYs) {
	for _, p := range f.panels {
		for _, mark := range marksOf(p) {
			switch mark := mark.(type) {
			case *plotter.Line:
				points = append(points, mark.XYs...)
			case *plotter.Scatter:
				points = append(points, mark.XYs...)
			case *plotter.Polygon:
				points = append(points, mark.XYs[0]...)
			case densityMap:
				points = append(points, mark.filled()...)
			case heatMap:
				for _, c := range mark.cells {
					points = append(points, plotter.XY{X: c.x, Y: c.value}, plotter.XY{X: c.y, Y: c.value})
				}
			}
		}
	}
	return points
}

// filled returns the cells whose pixel has the colour of their share.
func (m densityMap) filled() (points plotter.XYs) {
	bins := len(distinct(m.cells, func(c cell) float64 { return c.y }))
	size := m.pixels.Rect.Size()
	for i, c := range m.cells {
		x := (float64(i/bins) + 0.5) * float64(size.X*bins) / float64(len(m.cells))
		y := (float64(bins-1-i%bins) + 0.5) * float64(size.Y) / float64(bins)
		if c.value > 0 && m.pixels.NRGBAAt(int(x), int(y)) == shadeAt(-math.Log10(c.value)/3) {
			points = append(points, plotter.XY{X: c.x, Y: c.y})
		}
	}
	return points
}

const (
	position  = "count(*) over () - row_number() over (order by scenario)" // the first scenario is listed at the top
	bothEnds  = ", (select unnest([-1, 0, 1]) as side)"                    // the value, and the ends of its bar or band
	overTime  = "select t as x, share + 1.96 * side * stderr as y from "
	byNoise   = "select noise as x, "
	fewPoints = " record={every:1} until=20 window=[5,20] "
)

// Each figure has a query whose every row must be a point that it draws.
var plotted = []struct {
	spec    string // a preset and its overrides
	figures map[string]string
}{
	{"fragmentation runs=4" + fewPoints + "graph.n=400 graph.p=0.01 sweep={rewiring.p:[0.2,0.8]}", map[string]string{
		"stationary":   "select n1 as x, probability as y from stationary",
		"trajectory":   "select t as x, least(greatest(mean_n1 + side * sd_n1, 0), 400) as y from trajectory" + bothEnds,
		"comparison":   "select t as x, mean_n1 + 1.96 * side * sd_n1 / 2 as y from trajectory" + bothEnds,
		"active_links": overTime + "active_links" + bothEnds,
		"fragments":    `select "rewiring.p" as x, avg(largest_share) as y from fragments group by scenario, x`,
		"sweep":        `select "rewiring.p" as x, mean_n1 + 1.96 * side * stderr as y from errors` + bothEnds,
	}},
	{"fragmentation runs=2" + fewPoints + "graph.n=60 graph.p=0.04 zealots=[{opinion:1,count:1}] " +
		"sweep={rewiring.p:[0.2,0.5,0.8],noise:[0,0.01,0.1]}", map[string]string{
		"map":           byNoise + `mean_n1 as y from errors union all select "rewiring.p", mean_n1 from errors`,
		"fragments_map": byNoise + `avg(largest_share) as y from fragments group by scenario, x`,
	}},
	{"starter runs=3" + fewPoints + "opinions=3 scenarios=[{name:a},{name:b,noise:0.1}]", map[string]string{
		"shares": overTime + "group_shares" + bothEnds,
		"means":  "select mean_n1 as x, " + position + " as y from errors",
	}},
	{"starter runs=3" + fewPoints + "sweep={graph.n:[100,200]}", map[string]string{
		"stationary": `select n1 / "graph.n" as x, probability as y from stationary`,
		"trajectory": `select t as x, mean_n1 / "graph.n" as y from trajectory`,
		"sweep":      `select "graph.n" as x, unnest([mean_n1, phi]) / "graph.n" as y from errors`,
	}},
	{"starter runs=2 until=3 window=[0,3] graph={model:complete,n:3000} zealots=[] noise=1 initial={opinion:0}", map[string]string{
		"stationary": "select n1 // 2 * 2 + 0.5 as x, sum(probability) as y from stationary group by all",
	}},
	{"contacts runs=4 until=10 record={every:0.5}", map[string]string{
		"orders": "select t as x, mean_n1 + 1.96 * side * sd_n1 / 2 as y from trajectory" + bothEnds +
			" union all select floor(t * 20) / 20, count(*) from contacts where t < 0.05 group by all",
		"means": "select avg(n1_end) as x, 3 as y from runs where scenario like '%observed'",
	}},
	{"polarisation runs=3 interventions=[]" + fewPoints, map[string]string{
		"camps": overTime + "group_shares" + bothEnds + " where opinion = 1",
	}},
	{"phase-transition runs=3" + fewPoints + "sweep={graph.n:[20,30,40],noise:[0.1,0.2,0.3]}", map[string]string{
		"magnetisation":     byNoise + "unnest([abs_m + 1.96 * abs_m_stderr, susceptibility, binder]) as y from magnetisation",
		"magnetisation_map": byNoise + "abs_m as y from magnetisation",
	}},
	{"consensus-time runs=5 sweep={graph.n:[20,40]}", map[string]string{
		"sweep": `select "graph.n" as x, mean_time + 1.96 * side * stderr as y from consensus` + bothEnds,
		"undecided": `select x, avg((consensus_time > x)::int) as y
			from runs join (select scenario, max(consensus_time) / 2 as x from runs group by all) using (scenario) group by scenario, x`,
	}},
	{"what-if runs=5 record={every:1}", map[string]string{
		"effect": "select t as x, difference + 1.96 * side * stderr as y from effect" + bothEnds + " where scenario <> 'nothing'",
	}},
	{"starter runs=3" + fewPoints + "design=testdata/points.csv", map[string]string{
		"design": `select unnest([noise, "zealots.1.count", (rule = 'majority')::int]) as x, mean_n1 + 1.96 * side * stderr as y from errors` + bothEnds,
	}},
	{"starter runs=3" + fewPoints + "graph={model:lattice} sweep={'graph.rows,graph.columns':[8,9,10]}", map[string]string{
		"sweep": `select "graph.rows" as x, mean_n1 / "graph.rows" / "graph.columns" as y from errors`,
	}},
	{"bounded-confidence runs=3 graph.n=40 until=20 plot_until=20 record={every:1} sweep={epsilon:[0.1,0.2,0.3],mu:[0.2,0.3,0.5]}", map[string]string{
		"clusters":     "select mu as x, opinion as y from clusters",
		"outcome":      "select mu as x, unnest([mean + 1.96 * mean_stderr, variance, clusters]) as y from outcome",
		"outcome_map":  "select epsilon as x, mean as y from outcome",
		"polarisation": "select t as x, unnest([variance - 1.96 * variance_stderr, disagreement]) as y from polarisation",
		"mean":         "select t as x, mean + 1.96 * side * mean_stderr as y from polarisation" + bothEnds,
		"opinions":     "select unnest([0, 20]) as x, unnest([first, last]) as y from positions where run = 0",
		"density":      "select t as x, opinion as y from density where share > 0",
	}},
	{"backfire runs=2", map[string]string{
		"control_zealots": `select "zealots.0.count" as x, count(*) filter (cause in ('convert', 'add')) / 2 as y
			from errors left join interventions using (scenario) group by scenario, x`,
		"control_distance": `select "zealots.0.count" as x, abs(mean_n1 / n - (parameters ->> '$.about.interventions[0].target')::double) as y
			from errors join scenarios using (scenario)`,
	}},
}

func TestEveryFigureDrawsTheValuesOfItsQuery(t *testing.T) {
	t.Parallel()
	untested := slices.Clone(figureNames)
	for _, c := range plotted {
		words := strings.Fields(c.spec)
		for i := range words {
			words[i] = strings.ReplaceAll(words[i], ":", ": ")
		}
		dir := lab.Run(t, testkit.Must(config.Load(words[0], words[1:]...)))

		q := &inquiry{ctx: t.Context(), dataset: lab.Open(t, dir)}
		all, _ := q.summarise()
		figures := q.figures(all)
		testkit.Check(t, q.err)
		drawn := map[string]plotter.XYs{}
		for _, f := range figures {
			drawn[f.name] = drawnBy(f)
		}

		for name, query := range c.figures {
			checkDrawn(t, name+" of "+c.spec, drawn[name], ask.With(t, dir, query, queries.Options{Attribute: q.campAttribute(all), Against: q.baseline(all)}))
			untested = slices.DeleteFunc(untested, func(other string) bool { return other == name })
		}
	}
	if len(untested) > 0 {
		t.Errorf("no query is held to %v", untested)
	}
}

func checkDrawn(t *testing.T, what string, drawn plotter.XYs, rows []testkit.Row) {
	t.Helper()
	if len(rows) == 0 {
		t.Errorf("the query for %s has no rows", what)
	}
	for _, row := range rows {
		x, y := row.Number("x"), row.Number("y")
		if !slices.ContainsFunc(drawn, func(p plotter.XY) bool { return math.Hypot(p.X-x, p.Y-y) < 1e-9 }) {
			t.Errorf("%s does not draw (%g, %g)", what, x, y)
			return
		}
	}
}
