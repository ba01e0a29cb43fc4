package config

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

func TestReportedSpecsGiveTheRightMeanOrAWarning(t *testing.T) {
	for _, row := range testkit.ReadCSV("../testdata/forms/expected.csv") {
		if !strings.HasSuffix(row["file"], ".yaml") {
			continue
		}
		s := testkit.Must(Load("../testdata/forms/" + row["file"])).Scenarios[0]
		said := strings.Join(slices.Concat(s.Warnings, s.Network.Warnings), "\n")
		if row["or_says"] != "" && !regexp.MustCompile(row["or_says"]).MatchString(said) {
			t.Errorf("%s warns %q", row["file"], said)
		}
		if want, err := strconv.ParseFloat(row["mean_n1"], 64); err == nil && row["or_says"] != "label" { // an id wins over a label
			if got := testkit.Must(s.Predict()).MeanN1; math.Abs(got-want) > 1e-9 {
				t.Errorf("%s gives %v, not %v", row["file"], got, want)
			}
		}
	}
}
