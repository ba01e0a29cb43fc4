package format

import (
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// licences lists the SPDX ids that the Citation File Format 1.2.0 accepts, one on each line.
//
//go:embed licences.txt
var licences string

type citation struct {
	Version    string   `yaml:"cff-version"`
	Message    string   `yaml:"message"`
	Type       string   `yaml:"type"`
	Title      string   `yaml:"title"`
	Authors    []author `yaml:"authors"`
	License    string   `yaml:"license,omitempty"`
	LicenseURL string   `yaml:"license-url,omitempty"`
	Abstract   string   `yaml:"abstract,omitempty"`
}

// author is a person with two names, or anyone else with one.
type author struct {
	Family string `yaml:"family-names,omitempty"`
	Given  string `yaml:"given-names,omitempty"`
	Name   string `yaml:"name,omitempty"`
	Alias  string `yaml:"alias,omitempty"`
}

// Citation returns an archive's CITATION.cff, which is valid whatever it is given, and what its author should know of it.
func Citation(title string, authors []string, licence string) (content []byte, warnings []string) {
	c := citation{Version: "1.2.0", Message: "If you use this dataset, please cite it as below.", Type: "dataset", Title: title}
	namesakes := map[author]int{}
	for _, written := range authors {
		a := parseAuthor(written)
		if a == (author{}) {
			continue
		}
		namesakes[a]++
		if n := namesakes[a]; n > 1 { // the format wants all authors to differ
			a.Alias = fmt.Sprintf("%s (%d)", strings.TrimSpace(written), n)
		}
		c.Authors = append(c.Authors, a)
	}
	if c.Authors == nil {
		c.Authors = []author{{Name: "anonymous"}} // the format requires one
		warnings = append(warnings, "the spec has no `authors`, so the citation says anonymous; add them, run the spec again, and archive that")
	}

	licence = strings.TrimSpace(licence)
	c.License = spdxID(licence)
	switch {
	case licence == "" || c.License != "":
	case licenceURL.MatchString(licence):
		c.LicenseURL = licence
	default:
		c.Abstract = "Licence: " + licence
		warnings = append(warnings, fmt.Sprintf("the citation format does not know the licence %q, so it stands in the abstract; "+
			"give an SPDX id such as CC-BY-4.0, or the licence's URL", problem.Clip(licence)))
	}
	content, _ = yaml.Marshal(c) // of texts alone
	return content, warnings
}

var (
	licenceURL = regexp.MustCompile(`^https?://[\w.-]+(/[\w./%#~+=?&-]*)?$`)
	notInAnID  = regexp.MustCompile(`(?i)\b(the|licen[cs]e|version|international|universal)\b|[^\pL\pN.+]`)
	ofAnEntity = regexp.MustCompile(`(?i)\b(univer|institut|laborat|department|facult|cent(er|re)\b|college|school|academy|foundation|` +
		`society|council|ministry|consortium|collaboration|(lab|labs|dept|group|team|project|inc|ltd|llc|gmbh|corp|plc|of|for)\b)`)
)

// spdxID finds a licence's id however it is spaced, as in "CC BY 4.0". It returns "" if there is none.
func spdxID(licence string) string {
	fold := func(text string) string { return strings.ToLower(notInAnID.ReplaceAllString(text, "")) }
	ids := strings.Fields(licences)
	if slices.Contains(ids, licence) {
		return licence
	}
	wanted := fold(licence)
	if wanted == "cc0" { // it has only ever had one version
		wanted = "cc01.0"
	}
	for _, id := range ids {
		if fold(id) == wanted {
			return id
		}
	}
	return ""
}

// parseAuthor takes "Family, Given" for a person, unless it has the words of an organisation or stands in {braces}. Any
// other name is kept whole, as no rule can split them all.
func parseAuthor(written string) author {
	written = strings.TrimSpace(written)
	if strings.HasPrefix(written, "{") && strings.HasSuffix(written, "}") {
		return author{Name: strings.TrimSpace(written[1 : len(written)-1])}
	}
	family, given, _ := strings.Cut(written, ",")
	family, given = strings.TrimSpace(family), strings.TrimSpace(given)
	if family == "" || given == "" || strings.Contains(given, ",") || ofAnEntity.MatchString(written) {
		return author{Name: written}
	}
	return author{Family: family, Given: given}
}
