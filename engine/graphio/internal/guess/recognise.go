package guess

import (
	"encoding/hex"
	"fmt"
	"regexp"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/format1"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
)

var (
	gmlItem   = regexp.MustCompile(`(?im)^\s*graph\s*\[|[\s[](node|edge)\s*\[`) // more than a remark in a table has
	dlStart   = regexp.MustCompile(`(?i)^\s*dl[\s,]+((n|nr|nc|nm|format)\s*=|(n|nr|nc)\s+\d+[\s,]+(format|data|labels|n[rcm]))`)
	jsonStart = regexp.MustCompile(`^\s*(\{\s*"|\[\s*[\[{])`)
)

// signature is how a kind of file that is not read begins.
type signature struct {
	start        string // a regular expression, compiled when a file is read, as most commands read none
	name, remedy string
}

var unreadTexts = []signature{
	{`(?is)^(\s|//[^\n]*|#[^\n]*|/\*.*?\*/)*(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{`, "Graphviz's DOT", files.ExportRemedy},
	{`(?im)^\s*(node|edge)def>`, "GDF", files.ExportRemedy},
	{`^\s*(c\b[^\n]*\n\s*)*p[ \t]+(edges?|col|sp|max|min|asn|mat|tw|cep|ds|cnf)[ \t]+\d+[ \t]+\d+`, "DIMACS", files.ExportRemedy},
	{`(?im)^\*(node|tie) data`, "Netdraw's VNA", files.ExportRemedy},
	{`(?m)^LEDA\.GRAPH`, "LEDA", files.ExportRemedy},
	{`^\s*\(tlp\s`, "Tulip's TLP", files.ExportRemedy},
	{`^>>(di)?(graph|sparse)6<<|^[:&]?[?-{}~]+\n?$`, "graph6, sparse6 or a single word", files.ExportRemedy},
	{`(?m)^@prefix\s|^<https?://\S+>\s+<\S+>\s.*\.$`, "RDF", files.ExportRemedy},
	{`^\s*<graph[\s>]`, "XGMML", files.ExportRemedy},
	{`(?i)^\s*<(!doctype html|html)`, "a web page", "download the raw file"},
	{`^version https://git-lfs`, "a Git LFS pointer", "fetch the file itself with `git lfs pull`"},
}

// unreadBinaries are matched against a file's first bytes in hexadecimal.
var unreadBinaries = []signature{
	{`^d0cf11e0`, "an old or encrypted Excel workbook", "save it as .xlsx without a password, or as CSV"},
	{`^(425a683.314159|fd377a585a00|28b52ffd|377abcaf|526172211a)`, "packed with bzip2, xz, zstd, 7-Zip or RAR", "unpack it"},
	{`^.{514}7573746172(00|2020)`, "a tar archive", "unpack it"},
	{`^800[2-5]`, "a Python pickle", files.ExportRemedy},
	{`^(580a0000|5244583.0a)`, "R data", files.ExportRemedy},
	{`^(4d41544c414220..2e30204d4154|89484446|934e554d5059)`, "a MATLAB, HDF5 or NumPy file", "save the matrix as CSV or Matrix Market"},
	{`^4152524f573100`, "an Arrow or Feather file", "save it as Parquet or CSV"},
	{`^e29bbe206774`, "graph-tool's binary format", files.ExportRemedy},
}

func refuse(signatures []signature, head []byte) error {
	for _, s := range signatures {
		if regexp.MustCompile(s.start).Match(head) {
			return fmt.Errorf("this is %s, which Zealot does not read; %s", s.name, s.remedy)
		}
	}
	return nil
}

// Format returns the format of a file that has a grammar of its own, or "" for what may be a table.
func Format(file files.Input) (format string, err error) {
	if kind, err := files.ContainerOf(file); err != nil || kind != files.TextFile {
		return "", err
	}
	unpacked, err := files.Decompress(file)
	if err != nil {
		return "", err
	}
	raw, _ := unpacked.Peek(300)
	if err := refuse(unreadBinaries, hex.AppendEncode(nil, raw)); err != nil {
		return "", err
	}

	in, err := files.OpenText(file)
	if err != nil {
		return "", err
	}
	head, _ := in.Peek(files.SniffBytes)
	switch {
	case format1.XMLStart.Match(head):
		return record.GraphMLFormat, nil // or GEXF, as the root element will say
	case format1.MarketStart.Match(head):
		return record.MarketFormat, nil
	case jsonStart.Match(head):
		return record.NodeLinkFormat, nil
	case dlStart.Match(head):
		return record.DlFormat, nil
	case format1.PajekStart.Match(head):
		return record.PajekFormat, nil
	}
	if err := refuse(unreadTexts, head[:min(len(head), 1<<13)]); err != nil {
		return "", err
	}
	if text := format1.GmlComment.ReplaceAll(head, nil); format1.GmlStart.Match(text) && gmlItem.Match(text) {
		return record.GmlFormat, nil
	}
	return "", nil
}
