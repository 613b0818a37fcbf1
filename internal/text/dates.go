package text

import (
	"math"
	"time"
)

// ISODate writes a date as tables, keys and messages do: 2020-03-09.
func ISODate(date time.Time) string { return date.Format(time.DateOnly) }

// ISODay is the [ISODate] of a day, counted from start.
func ISODay(start time.Time, day int) string { return ISODate(start.AddDate(0, 0, day)) }

// ParseISODate reads a date that [ISODate] wrote. It returns the zero time for any other text, such as the empty
// start of a scenario without a calendar. A user's dates need a reader that reports errors.
func ParseISODate(date string) time.Time {
	parsed, _ := time.Parse(time.DateOnly, date)
	return parsed
}

// LongDate writes a date as sentences do: 9 Mar 2020.
func LongDate(date time.Time) string { return date.Format("2 Jan 2006") }

// Day writes a day as "day 61" or, unless start is zero, as its [LongDate].
func Day(start time.Time, day float64) string {
	switch {
	case !Finite(day):
		return Missing
	case start.IsZero():
		return "day " + Count(day)
	}
	return LongDate(DateOf(start, day))
}

// DateOf returns the date of a day, counted from start.
func DateOf(start time.Time, day float64) time.Time { return start.AddDate(0, 0, int(math.Round(day))) }

// DaysBetween returns the days from one date to another, which are negative if that is earlier.
func DaysBetween(from, to time.Time) int { return int((to.Unix() - from.Unix()) / (24 * 60 * 60)) }
