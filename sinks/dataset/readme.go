package dataset

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/runs/family"
)

var markdown = strings.NewReplacer("\n", " ", "&", "&amp;", "<", "&lt;", "|", `\|`, "[", `\[`, "*", `\*`, "`", "\\`", `\`, `\\`)

const readmeContents = `
| Path | Holds |
| --- | --- |
| dataset/spec.yaml | The experiment. With dataset/inputs/, it decides every row. |
| dataset/manifest.json | The versions, and the size, rows and digests of each file |
| dataset/TABLE/ | The tables, as Parquet. A folder's name gives the column scenario or graph. |
| views.sql | Creates a view in DuckDB for each table and each named query |
| queries/ | The named queries |

## Using it

In this folder, with nothing but the DuckDB shell:

    duckdb -init views.sql -c "from %s"

With Zealot, ` + "`zealot verify`" + ` checks the archive, and ` + "`zealot run`" + ` simulates it again and compares the rows.
`

func readme(e *config.Experiment, m *Manifest, thin bool, companions []string) []byte {
	const mostListed = 200
	out := fmt.Appendf(nil, "# %s\n\n", markdown.Replace(cmp.Or(e.Title, e.Name)))
	if len(e.Authors) > 0 {
		out = fmt.Appendf(out, "By %s.\n\n", markdown.Replace(strings.Join(e.Authors, "; ")))
	}
	if e.License != "" {
		out = fmt.Appendf(out, "Licence: %s.\n\n", markdown.Replace(e.License))
	}
	opinions := family.Of(e.Scenarios[0].About)
	out = append(out, opinions.Introduction...)
	out = fmt.Appendf(out, readmeContents, opinions.Summary)
	if thin {
		out = append(out, "\nThis archive is thin: it leaves the tables out, and `zealot run` makes them again.\n"...)
	}
	if slices.ContainsFunc(e.Scenarios, func(s *config.Scenario) bool { return s.About.Thins(s.Runs) }) {
		out = append(out, "\nOnly some runs have kept their events, as the spec's key record says. All have their samples.\n"...)
	}
	included := slices.DeleteFunc(companions, func(name string) bool { return !strings.HasPrefix(name, includedDir) })
	for i, name := range included[:min(len(included), mostListed)] {
		if i == 0 {
			out = append(out, "\n## The authors' own files\n\n"...)
		}
		out = fmt.Appendf(out, "- %s\n", markdown.Replace(name))
	}
	out = fmt.Appendf(out, "\n## The experiment\n\n%d scenarios, %d runs and %d %ss, in format version %d, from engine version %d.\n\n",
		len(e.Scenarios), e.Runs(), m.Tables[opinions.Changes].Rows, opinions.Change, m.Format, m.Engine)
	out = append(out, "| Scenario | Graph | z0 | z1 | Runs | Until |\n| --- | --- | --- | --- | --- | --- |\n"...)
	for _, s := range e.Scenarios[:min(len(e.Scenarios), mostListed)] {
		until := fmt.Sprintf("%g", s.Until)
		if s.About.UntilConsensus {
			until = opinions.Ending + ", or " + until
		}
		out = fmt.Appendf(out, "| %s | %s | %d | %d | %d | %s |\n",
			markdown.Replace(s.Name), markdown.Replace(s.Network.Description), s.Z0, s.Z1, s.Runs, until)
	}
	if len(e.Scenarios) > mostListed {
		out = append(out, "\nThe table scenarios lists the rest.\n"...)
	}
	for _, s := range opinions.Tables(format.Of(m.Format)) {
		out = fmt.Appendf(out, "\n## Table %s\n\nIt holds %s.\n\n| Column | Type | Meaning |\n| --- | --- | --- |\n", s.Name, s.Doc)
		for _, f := range s.Columns() {
			out = fmt.Appendf(out, "| %s | %s | %s |\n", f.Name, f.Kind.SQL(), f.Doc)
		}
	}
	return out
}
