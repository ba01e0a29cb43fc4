package report_test

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/queries"
	"github.com/zealot-sim/zealot/queries/report"
)

// checkFigures checks that a report has just these figures, that they are well formed, and that one shows the label.
func checkFigures(t *testing.T, dir, label string, names ...string) {
	t.Helper()
	var texts []byte
	for _, name := range names {
		testkit.Must(png.Decode(bytes.NewReader(testkit.Must(os.ReadFile(filepath.Join(dir, name+".png"))))))
		svg := testkit.Must(os.ReadFile(filepath.Join(dir, name+".svg")))
		if bytes.Contains(svg, []byte("NaN")) {
			t.Errorf("%s.svg holds a NaN", name)
		}
		for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
			token, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				break
			}
			testkit.Check(t, err)
			if text, ok := token.(xml.CharData); ok {
				texts = append(texts, text...)
			}
		}
	}
	page := string(testkit.Must(os.ReadFile(filepath.Join(dir, "index.html"))))
	if strings.Count(page, "<img ") != len(names) || len(testkit.Glob(dir, "*")) != 2*len(names)+1 || !bytes.Contains(texts, []byte(label)) {
		t.Errorf("the report has %v, and should have %v with the label %q", testkit.Glob(dir, "*"), names, label)
	}
}

func TestReports(t *testing.T) {
	t.Parallel()
	script := testkit.Write(t.TempDir(), "nodes.csv", "id,side\na,<script>\nb,x\n")
	edges := testkit.Write(t.TempDir(), "edges.csv", "a,b\nb,c\n")
	figures := t.TempDir() // one for all, so each report must remove what the last has left
	for _, c := range []struct {
		spec           []string // and its overrides
		label, figures string
	}{
		{[]string{testkit.Data("awkward.yaml")}, "a&b", "trajectory stationary means shares"},
		{[]string{"consensus"}, "one run", "trajectory stationary means"},
		{[]string{"echo-chamber", "runs=5"}, "intervention", "trajectory stationary"},
		{[]string{"paper", "runs=5"}, "Watts–Strogatz", "trajectory stationary means"},
		{[]string{"backfire", "runs=2"}, "backfire = 0.5", "control_zealots control_distance trajectory stationary sweep map"},
		{[]string{"starter", "runs=5", "sweep={zealots.0.count: [5, 10], zealots.1.count: [5, 10]}"},
			"zealots.1.count = 10", "trajectory stationary sweep comparison"},
		{[]string{"starter", "runs=5", "sweep={graph.n: [100, 200]}"}, "Mean of N1 / n", "trajectory stationary sweep comparison"},
		{[]string{"polarisation", "runs=3"}, "block = 1", "trajectory stationary camps active_links"},
		{[]string{"phase-transition", "runs=2", "sweep={graph.n: [20, 30, 40], noise: [0.1, 0.2, 0.3]}"},
			"Binder cumulant", "trajectory stationary sweep magnetisation magnetisation_map"},
		{[]string{"consensus-time", "runs=5", "sweep={graph.n: [20, 40]}"}, "Runs without consensus", "trajectory sweep comparison undecided"},
		{[]string{"fragmentation", "runs=2", "rewiring.p=0.5"}, "Share in the largest part", "trajectory stationary means fragments active_links comparison"},
		{[]string{"starter", "runs=1", "graph={file: " + edges + ", nodes: " + script + "}", "zealots=[{opinion: 1, count: 1}]",
			"sweep.zealots.0.where.side=[<script>, x]"}, "side = <script>", "trajectory stationary means"},
	} {
		dir := lab.Run(t, testkit.Must(config.Load(c.spec[0], c.spec[1:]...)))
		testkit.Must(report.Write(t.Context(), lab.Open(t, dir), figures, queries.Options{}))
		checkFigures(t, figures, c.label, strings.Fields(c.figures)...)
	}
}

func TestAReportKeepsOtherFilesAndCountsInTheSingular(t *testing.T) {
	t.Parallel()
	figures := t.TempDir()
	own := testkit.Write(figures, "sweep.png", "hers")
	d := lab.Open(t, lab.Run(t, lab.Starter("a", "runs=1", "interventions=[{at: 0, count: 1}]")))
	for range 2 {
		testkit.Must(report.Write(t.Context(), d, figures, queries.Options{}))
	}
	page := testkit.Read(filepath.Join(figures, "index.html"))
	for _, want := range []string{"1 scenario. The dataset has 1 run and", `href="trajectory.svg"`, "The window is from t = "} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	if curve := testkit.Read(filepath.Join(figures, "trajectory.svg")); testkit.Read(own) != "hers" || !strings.Contains(curve, ">intervention<") {
		t.Error("her file is gone, or the intervention at 0 is not marked")
	}
}
