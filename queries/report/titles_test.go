package report

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/plotter"
)

func TestAShortenedTextKeepsWhatTellsItApart(t *testing.T) {
	long := strings.Repeat("a very long name ", 6)
	texts := []string{long + "17" + long, long + "18" + long, long + "28" + long, "short"}
	fitted := shortened(keyStyle, texts, 100)
	for i, telling := range []string{"17", "18", "28", "short"} {
		if !strings.Contains(fitted[i], telling) || keyStyle.Width(fitted[i]) > 100 {
			t.Errorf("%q is too wide, or lacks %s", fitted[i], telling)
		}
	}
}

func TestAKeyListsOnlyWhatIsDrawn(t *testing.T) {
	p := newPanel("", "x", "y")
	p.label("no line", p.line(nil, theoryStyle))
	p.label("a line of one point", p.line(plotter.XYs{{X: 1, Y: 1}}, theoryStyle))
	p.markPhi(nil)
	p.drawSeries(series{name: "drawn", values: []estimate{{x: 1, y: 1}}}, styleAmong(0, 1))
	if len(p.key) != 1 || !slices.ContainsFunc(p.key, func(e entry) bool { return e.label == "drawn" }) {
		t.Errorf("the key is %v", p.key)
	}
}
