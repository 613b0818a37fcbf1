package text

import (
	"math"
	"testing"
	"time"
)

func TestNumbersReadAsPeopleWriteThem(t *testing.T) {
	start := time.Date(2020, 1, 20, 0, 0, 0, 0, time.UTC)
	for _, c := range [][2]string{
		{Count(1234567.5), "1,234,568"}, {Count(-1234), "-1,234"}, {Count(-0.2), "0"}, {Count(math.NaN()), Missing},
		{Number(0.0437831), "0.0438"}, {Number(2.5), "2.5"}, {Number(100), "100"}, {Number(12345.6), "12,346"},
		{Number(3e-9), "3e-09"}, {Number(math.Inf(1)), Missing},
		{Percent(0.253), "25.3%"}, {Percent(0), "0%"}, {Percent(1), "100%"}, {Percent(0.99999), ">99.9%"},
		{Percent(1e-9), "<0.001%"}, {Percent(-0.0123), "-1.2%"},
		{Day(time.Time{}, 60.5), "day 61"}, {Day(start, 41), "1 Mar 2020"}, {Day(start, math.NaN()), Missing},
		{Plural(1, "day"), "1 day"}, {Plural(1500, "day"), "1,500 days"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
