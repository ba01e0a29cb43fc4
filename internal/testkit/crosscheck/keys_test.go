package crosscheck_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

// The list of promises has every key and word of the spec, as another test fails on one that it lacks.
func TestEveryKeyIsDrawn(t *testing.T) {
	t.Parallel()
	missing := map[string]bool{}
	for line := range strings.Lines(testkit.Read(testkit.Data("promises.txt"))) {
		if key, ok := strings.CutPrefix(strings.TrimSpace(line), "spec "); ok {
			missing[key] = true
		}
	}
	if len(missing) == 0 {
		t.Fatal("the list of promises has no key of the spec")
	}

	const mostDraws = 5000
	for seed := 0; seed < mostDraws && len(missing) > 0; seed++ {
		s := drawStudy(t, seed)
		strikeOut(missing, "top", s.spec)
		// Zealot writes these two into the stored spec, which the runner and verify read.
		if s.grows {
			delete(missing, "top extends")
		}
		if strings.Contains(string(s.mustLoad(t, s.spec).Spec), "\nreadings:") {
			delete(missing, "top readings")
		}
	}
	for key := range missing {
		t.Errorf("no spec has %q; draw it in draw_test.go", key)
	}
}

// strikeOut removes the keys and words that a part of a spec has. Its place is named as in the list of promises.
func strikeOut(missing map[string]bool, place string, part any) {
	switch part := part.(type) {
	case string:
		delete(missing, place+" "+part)
		delete(missing, "continuous."+place+" "+part)
	case list:
		for _, item := range part {
			strikeOut(missing, place, item)
		}
	case sweep:
		for _, a := range part {
			strikeOut(missing, "sweep.range", a.values)
		}
	case object:
		own, prefix := place, place+"."
		switch {
		case place == "top" || place == "scenarios":
			prefix = ""
		case place == "zealots.place":
			own = "zealots.place.by"
		case place == "graph.attributes":
			for _, distribution := range part {
				strikeOut(missing, "graph.attributes.by", distribution)
			}
			return
		case place == "graph" && part["model"] != nil:
			own = fmt.Sprint("graph.", part["model"])
		case place == "graph":
			own = "graph.file"
		}
		for key, item := range part {
			delete(missing, own+" "+key)
			strikeOut(missing, prefix+key, item)
		}
	}
}
