package reported

import (
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/report/chart"
)

// WithTimeline marks interventions and campaigns on a chart over days: a line where one starts that does not end, and a
// shaded stretch for one that does.
func WithTimeline(plot chart.XY, events []run.Event) chart.XY {
	for _, e := range events {
		if e.Until == 0 {
			plot.Marks = append(plot.Marks, chart.Mark{At: float64(e.From), Label: e.Label})
		} else {
			plot.Spans = append(plot.Spans, chart.Span{From: float64(e.From), To: float64(e.Until), Label: e.Label})
		}
	}
	return plot
}

// Unlabelled returns events without their words, for which a small chart has no room.
func Unlabelled(events []run.Event) (bare []run.Event) {
	for _, e := range events {
		bare = append(bare, run.Event{From: e.From, Until: e.Until})
	}
	return bare
}

// TimelineCaption explains the marks of some events, and is empty for none.
func TimelineCaption(events []run.Event) string {
	var sentences []string
	if slices.ContainsFunc(events, func(e run.Event) bool { return e.Until > 0 }) {
		sentences = append(sentences, "Shading shows while an intervention acts.")
	}
	if slices.ContainsFunc(events, func(e run.Event) bool { return e.Until == 0 }) {
		sentences = append(sentences, "An upright line marks the start of an intervention that lasts to the end.")
	}
	return strings.Join(sentences, " ")
}
