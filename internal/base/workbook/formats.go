package workbook

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
	"github.com/xuri/nfp"
)

// kind is what a cell's format makes of its number.
type kind int

const (
	plain kind = iota + 1
	date
	percent
)

// formatted returns a date as in 2024-07-04, with its time of day if it has one. Other numbers keep all their digits.
func (s *Sheet) formatted(stored, cell string) (string, error) {
	number, err := strconv.ParseFloat(stored, 64)
	if err != nil || math.IsNaN(number) {
		return stored, nil
	}
	kind, err := s.kindOf(cell)
	if err != nil || kind == plain || (kind == percent && !s.Percents) {
		return stored, err
	}
	cellType, err := s.Book.GetCellType(s.Name, cell)
	if err != nil || (cellType != excelize.CellTypeNumber && cellType != excelize.CellTypeUnset) { // a text, such as "2020"
		return stored, err
	}

	if kind == percent {
		return strconv.FormatFloat(100*number, 'g', 15, 64) + "%", nil
	}
	return s.dateOf(number, stored)
}

func (s *Sheet) dateOf(days float64, stored string) (string, error) {
	const lastDay = 2_958_465 // of the year 9999
	if math.Abs(days) > lastDay {
		return stored, nil
	}
	properties, err := s.Book.GetWorkbookProps()
	if err != nil {
		return "", err
	}

	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	switch {
	case properties.Date1904 != nil && *properties.Date1904:
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	case days > 0 && days < 60: // Excel counts a 29 February 1900
		days++
	}
	moment := time.Unix(epoch.Unix()+int64(math.Round(days*24*60*60)), 0).UTC()
	return strings.TrimSuffix(moment.Format(time.DateTime), " 00:00:00"), nil
}

func (s *Sheet) kindOf(cell string) (kind, error) {
	id, err := s.Book.GetCellStyle(s.Name, cell)
	if err != nil {
		return plain, err
	}
	if s.kinds[id] == 0 {
		s.kinds[id] = plain
		if style, err := s.Book.GetStyle(id); err == nil { // a workbook may have no styles
			s.kinds[id] = kindOfStyle(style)
		}
	}
	return s.kinds[id], nil
}

// kindOfStyle goes by the built-in formats of ECMA-376, part 1, 18.8.30. A time of day without a date stays a number.
func kindOfStyle(style *excelize.Style) kind {
	if style.CustomNumFmt != nil {
		return kindOfFormat(*style.CustomNumFmt)
	}
	switch id := style.NumFmt; {
	case id == 9, id == 10:
		return percent
	case id >= 14 && id <= 17, id == 22, id >= 27 && id <= 31, id == 36, id >= 50 && id <= 58:
		return date
	}
	return plain
}

func kindOfFormat(format string) kind {
	parser := nfp.NumberFormatParser()
	for _, section := range parser.Parse(format) {
		for _, token := range section.Items {
			code := strings.ToLower(token.TValue)
			switch {
			case token.TType == nfp.TokenTypePercent:
				return percent
			case token.TType == nfp.TokenTypeDateTimes && (strings.ContainsAny(code, "yd") || strings.Contains(code, "mmm")):
				return date
			}
		}
	}
	return plain
}
