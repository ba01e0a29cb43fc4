package format_test

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/testkit"
)

var citations = []struct {
	authors []string
	licence string
	has     []string
	warning string
}{
	{[]string{"Family, Given", "Family,Given"}, "CC BY 4.0", []string{"family-names: Family", "(2)", "license: CC-BY-4.0"}, ""},
	{[]string{"University of California, Berkeley"}, "mit license", []string{"name: University of California, Berkeley", "license: MIT"}, ""},
	{[]string{"{Alpha, Beta}", "Alpha,", "1984"}, "CC0", []string{"name: Alpha, Beta", "name: Alpha,\n", "license: CC0-1.0"}, ""},
	{[]string{"Our lab", "Our lab"}, "https://example.org/terms", []string{"license-url: https://example.org/terms"}, ""},
	{[]string{"Our lab"}, "ask us", []string{"Licence: ask us"}, `does not know the licence "ask us"`},
	{[]string{" "}, "", []string{"name: anonymous"}, "no `authors`"},
}

func TestCitations(t *testing.T) {
	for _, c := range citations {
		content, warnings := format.Citation("A title", c.authors, c.licence)
		for _, want := range c.has {
			if !strings.Contains(string(content), want) {
				t.Errorf("%q is not in\n%s", want, content)
			}
		}
		if all := strings.Join(warnings, ""); !strings.Contains(all, c.warning) || (all == "") != (c.warning == "") {
			t.Errorf("%q under %q gives the warnings %q", c.authors, c.licence, warnings)
		}
	}
}

func TestCitationsFollowTheSchema(t *testing.T) {
	validator := testkit.Program(t, "cffconvert")
	validate := func(content []byte) error {
		return exec.Command(validator, "--validate", "-i", testkit.Write(t.TempDir(), "CITATION.cff", string(content))).Run()
	}
	for _, c := range citations {
		content, _ := format.Citation("2026-01-01", c.authors, c.licence)
		if err := validate(content); err != nil {
			t.Errorf("%v:\n%s", err, content)
		}
	}
	content, _ := format.Citation("A title", nil, "")
	if validate(append(content, "license: CC BY 4.0\n"...)) == nil {
		t.Error("the validator takes a licence that is no SPDX id")
	}
}
