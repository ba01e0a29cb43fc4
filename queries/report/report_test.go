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
	for _, c := range []struct {
		spec           []string // and its overrides
		label, figures string
	}{
		{[]string{testkit.Data("awkward.yaml")}, "a&b", "trajectory stationary means shares"},
		{[]string{"consensus"}, "one run", "trajectory stationary means"},
		{[]string{"echo-chamber", "runs=5"}, "intervention", "trajectory stationary"},
		{[]string{"paper", "runs=5"}, "Watts–Strogatz", "trajectory stationary means"},
		{[]string{"backfire", "runs=2"}, "backfire 0.5", "control_zealots control_distance trajectory stationary sweep"},
		{[]string{"starter", "runs=1", "graph={file: " + edges + ", nodes: " + script + "}", "zealots=[{opinion: 1, count: 1}]",
			"sweep.zealots.0.where.side=[<script>, x]"}, "side <script>", "trajectory stationary means"},
	} {
		dir, figures := lab.Run(t, testkit.Must(config.Load(c.spec[0], c.spec[1:]...))), t.TempDir()
		testkit.Must(report.Write(t.Context(), lab.Open(t, dir), figures, queries.Options{}))
		checkFigures(t, figures, c.label, strings.Fields(c.figures)...)
	}
}
