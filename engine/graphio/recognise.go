package graphio

import (
	"encoding/hex"
	"fmt"
	"regexp"
)

const exportRemedy = "export the network as CSV, GraphML or GML"

var (
	xmlStart    = regexp.MustCompile(`^\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf)|html)`)
	marketStart = regexp.MustCompile(`(?i)^\s*%%? ?MatrixMarket`)
	pajekStart  = regexp.MustCompile(`(?im)^[ \t]*\*(vertices[ \t]+\d|(arcs|edges)(list)?[ \t]*$)`)
	gmlStart    = regexp.MustCompile(`(?i)(^|\s)graph\s*\[`)
	gmlItem     = regexp.MustCompile(`(?im)^\s*graph\s*\[|[\s[](node|edge)\s*\[`) // more than a remark in a table has
	gmlComment  = regexp.MustCompile(`(?m)^[ \t]*[#%].*$`)
	dlStart     = regexp.MustCompile(`(?i)^\s*dl[\s,]+((n|nr|nc|nm|format)\s*=|(n|nr|nc)\s+\d+[\s,]+(format|data|labels|n[rcm]))`)
	jsonStart   = regexp.MustCompile(`^\s*(\{\s*"|\[\s*[\[{])`)
)

// signature is how a kind of file that is not read begins.
type signature struct {
	start        string // a regular expression, compiled when a file is read, as most commands read none
	name, remedy string
}

var unreadTexts = []signature{
	{`(?is)^(\s|//[^\n]*|#[^\n]*|/\*.*?\*/)*(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{`, "Graphviz's DOT", exportRemedy},
	{`(?im)^\s*(node|edge)def>`, "GDF", exportRemedy},
	{`^\s*(c\b[^\n]*\n\s*)*p[ \t]+(edges?|col|sp|max|min|asn|mat|tw|cep|ds|cnf)[ \t]+\d+[ \t]+\d+`, "DIMACS", exportRemedy},
	{`(?im)^\*(node|tie) data`, "Netdraw's VNA", exportRemedy},
	{`(?m)^LEDA\.GRAPH`, "LEDA", exportRemedy},
	{`^\s*\(tlp\s`, "Tulip's TLP", exportRemedy},
	{`^>>(di)?(graph|sparse)6<<|^[:&]?[?-{}~]+\n?$`, "graph6, sparse6 or a single word", exportRemedy},
	{`(?m)^@prefix\s|^<https?://\S+>\s+<\S+>\s.*\.$`, "RDF", exportRemedy},
	{`^\s*<graph[\s>]`, "XGMML", exportRemedy},
	{`(?i)^\s*<(!doctype html|html)`, "a web page", "download the raw file"},
	{`^version https://git-lfs`, "a Git LFS pointer", "fetch the file itself with `git lfs pull`"},
}

// unreadBinaries are matched against a file's first bytes in hexadecimal.
var unreadBinaries = []signature{
	{`^d0cf11e0`, "an old or encrypted Excel workbook", "save it as .xlsx without a password, or as CSV"},
	{`^(425a683.314159|fd377a585a00|28b52ffd|377abcaf|526172211a)`, "packed with bzip2, xz, zstd, 7-Zip or RAR", "unpack it"},
	{`^.{514}7573746172(00|2020)`, "a tar archive", "unpack it"},
	{`^800[2-5]`, "a Python pickle", exportRemedy},
	{`^(580a0000|5244583.0a)`, "R data", exportRemedy},
	{`^(4d41544c414220..2e30204d4154|89484446|934e554d5059)`, "a MATLAB, HDF5 or NumPy file", "save the matrix as CSV or Matrix Market"},
	{`^4152524f573100`, "an Arrow or Feather file", "save it as Parquet or CSV"},
	{`^e29bbe206774`, "graph-tool's binary format", exportRemedy},
}

func refuse(signatures []signature, head []byte) error {
	for _, s := range signatures {
		if regexp.MustCompile(s.start).Match(head) {
			return fmt.Errorf("this is %s, which Zealot does not read; %s", s.name, s.remedy)
		}
	}
	return nil
}

// recognise returns the format of a file that has a grammar of its own, or "" for what may be a table.
func recognise(file input) (format string, err error) {
	if kind, err := containerOf(file); err != nil || kind != textFile {
		return "", err
	}
	unpacked, err := decompress(file)
	if err != nil {
		return "", err
	}
	raw, _ := unpacked.Peek(300)
	if err := refuse(unreadBinaries, hex.AppendEncode(nil, raw)); err != nil {
		return "", err
	}

	in, err := openText(file)
	if err != nil {
		return "", err
	}
	head, _ := in.Peek(sniffBytes)
	switch {
	case xmlStart.Match(head):
		return graphMLFormat, nil // or GEXF, as the root element will say
	case marketStart.Match(head):
		return marketFormat, nil
	case jsonStart.Match(head):
		return nodeLinkFormat, nil
	case dlStart.Match(head):
		return dlFormat, nil
	case pajekStart.Match(head):
		return pajekFormat, nil
	}
	if err := refuse(unreadTexts, head[:min(len(head), 1<<13)]); err != nil {
		return "", err
	}
	if text := gmlComment.ReplaceAll(head, nil); gmlStart.Match(text) && gmlItem.Match(text) {
		return gmlFormat, nil
	}
	return "", nil
}
