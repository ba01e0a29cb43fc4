package guess

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"unicode/utf8"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/format1"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
)

var (
	tupleLine      = regexp.MustCompile(`(?m)^\([^()\n]*,[^()\n]*\)([ \t,;])[ \t]*[({\d]`)
	punctuatedList = regexp.MustCompile(`^(\s*([#%].*|[^\s,;:]+:([ \t].*)?)\n){2,}\s*$`)
)

func guessSeparator(file files.Input, l *record.Layout) error {
	in, err := files.OpenText(file)
	if err != nil {
		return err
	}
	head, _ := in.Peek(files.SniffBytes)
	wholeLines := bytes.Clone(head[:bytes.LastIndexByte(head, '\n')+1])
	switch m := tupleLine.FindSubmatch(head); {
	case m != nil:
		l.Separator, l.Tuples = string(m[1]), true
	case punctuatedList.Match(wholeLines):
		l.Separator, l.Punctuated = " ", true
	default:
		separator := format1.NewRows(in).Separator
		if separator >= utf8.RuneSelf {
			return files.AtLine(1, errors.New("sep= names a separator that is no ASCII character; save the file with commas, semicolons or tabs"))
		}
		if separator == ' ' {
			separator = separatorOfList(wholeLines)
		}
		l.Separator = string([]byte{separator})
	}
	return nil
}

// separatorOfList is for lines that only blanks cut evenly. Where the lines list any number of names that hold spaces,
// the real separator stands in all of them nonetheless.
func separatorOfList(text []byte) byte {
	longRows := func(separator byte) [][]string {
		return slices.DeleteFunc(files.Sample(text, separator), func(row []string) bool { return len(row) < 2 })
	}
	byBlanks := longRows(' ')
	startsWithNumbers := profileOf(byBlanks, 1).numeric()
	for _, separator := range []byte("\t;,|") {
		cut := longRows(separator)
		least, most := widths(cut)
		if !startsWithNumbers && least < most && 3*len(cut) >= 2*len(byBlanks) && !bytes.ContainsRune(text, '{') {
			return separator
		}
	}
	return ' '
}
