package table

import (
	"strings"
	"testing"
	"time"
)

func TestDatesAreReadAsPeopleSpellThem(t *testing.T) {
	for _, text := range []string{
		"2020-02-24", "2020-02-24T18:00:00", "2020-02-24 18:00", "2020/2/24", "20200224", "24/02/2020", "2/24/20", "24.02.2020",
		"24-Feb-20", "24 febbraio 2020", "February 24th, 2020", "Mon, 24 Feb 2020", "43885", "43885.75",
		"24. Februar 2020", "24 février 2020", "24 de febrero de 2020", "24FEB2020",
		"2020年2月24日", "2020. 2. 24.", "2020-02-24 0800", "1582502400", "1582502400000",
	} {
		if dates, _, err := ParseDates([]string{text}, ""); err != nil || dates[0].Format(time.RFC3339) != "2020-02-24T00:00:00Z" {
			t.Errorf("%q reads as %v, %v", text, dates, err)
		}
	}
}

func TestAColumnSettlesTheOrderOfDayAndMonthOrIsRefused(t *testing.T) {
	for _, c := range []struct{ texts, order, want string }{
		{"01/02/2020 13/02/2020", "", "2020-02-01"},
		{"01/02/2020 01/13/2020", "", "2020-01-02"},
		{"01/02/2020", "mdy", "2020-01-02"},
		{"01/02/2020", "", "may have its day or its month first"},
		{"13/02/2020 02/14/2020", "", "is no day of the calendar"},
		{"2021-02-29", "", "is no day of the calendar"},
		{"1582498800000", "", "is not a date"},
		{"soon", "", "is not a date"},
	} {
		var got string
		if dates, _, err := ParseDates(strings.Fields(c.texts), c.order); err != nil {
			got = err.Error()
		} else {
			got = dates[0].Format(time.DateOnly)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", c.texts, got, c.want)
		}
	}
}
