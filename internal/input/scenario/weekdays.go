package scenario

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
)

// weekdays are the words of the key every.
var weekdays = map[string][]time.Weekday{
	"monday": {time.Monday}, "tuesday": {time.Tuesday}, "wednesday": {time.Wednesday}, "thursday": {time.Thursday},
	"friday": {time.Friday}, "saturday": {time.Saturday}, "sunday": {time.Sunday},
	"weekday": {time.Monday, time.Tuesday, time.Wednesday, time.Thursday, time.Friday},
	"weekend": {time.Saturday, time.Sunday},
}

func weekdayNames() []string { return slices.Sorted(maps.Keys(weekdays)) }

// readEvery returns the numbers, modulo 7, of the days that some names of weekdays stand for. Without a start date, day 0 is a Monday.
func (s *Scenario) readEvery(node *yamlfile.Node) (days []int, err error) {
	if node == nil {
		return nil, nil
	}
	words, err := node.Texts()
	if err == nil && len(words) == 0 {
		err = node.Fault("no day of the week is named", "name some, as [saturday, sunday]")
	}
	first := time.Monday
	if !s.Start.IsZero() {
		first = s.Start.Weekday()
	}
	for _, word := range words {
		// Sat and Saturdays are Saturday too.
		stem := strings.TrimSuffix(strings.ToLower(word), "s")
		names := slices.DeleteFunc(weekdayNames(), func(name string) bool { return len(stem) < 3 || !strings.HasPrefix(name, stem) })
		if len(names) != 1 {
			return nil, node.Fault(fmt.Sprintf("%.40q is no day of the week", word), fault.Suggest(word, weekdayNames()))
		}
		for _, weekday := range weekdays[names[0]] {
			days = append(days, (int(weekday-first)+week)%week)
		}
	}
	slices.Sort(days)
	return slices.Compact(days), err
}
