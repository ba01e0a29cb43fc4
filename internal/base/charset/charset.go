// Package charset reads text in the encodings and with the line ends that people save it in.
//
// It is frozen. It decides how the files of released datasets are read, and those that users have today, so no file may ever be
// decoded otherwise. Add no detection here or anywhere else: a new encoding gets a flag.
package charset

import (
	"bufio"
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Decode returns r as UTF-8 without a byte order mark, with every line ending in \n alone. It recognises UTF-16 with
// or without a mark, and reads bytes that are not UTF-8 as Windows-1252, which extends Latin-1. A no-break space
// becomes a plain one, as nobody can see the difference.
func Decode(r io.Reader) io.Reader {
	in := bufio.NewReaderSize(r, 1<<16)
	head, _ := in.Peek(4)
	r = in
	switch {
	case bytes.HasPrefix(head, []byte("\xef\xbb\xbf")):
		_, _ = in.Discard(3)
	case bytes.HasPrefix(head, []byte("\xff\xfe")), len(head) == 4 && head[0] != 0 && head[1] == 0 && head[3] == 0:
		r = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(in)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), len(head) == 4 && head[0] == 0 && head[1] != 0 && head[2] == 0:
		r = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(in)
	}
	return transform.NewReader(r, new(normaliser))
}

type normaliser struct{ afterCR bool }

func (n *normaliser) Reset() { n.afterCR = false }

func (n *normaliser) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		c, size := src[read], 1
		switch {
		case c == '\n' && n.afterCR:
		case c == '\r':
			dst[written] = '\n'
			written++
		case c < utf8.RuneSelf:
			dst[written] = c
			written++
		case !atEOF && !utf8.FullRune(src[read:]):
			return written, read, transform.ErrShortSrc
		default:
			var r rune
			r, size = utf8.DecodeRune(src[read:])
			if size == 1 {
				r = charmap.Windows1252.DecodeByte(c)
			}
			if r == '\u00a0' || r == '\u202f' {
				r = ' '
			}
			written += utf8.EncodeRune(dst[written:], r)
		}
		n.afterCR = c == '\r'
		read += size
	}
	return written, read, nil
}
