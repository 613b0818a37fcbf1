package scenario

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/ages"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
)

var doseColumns = []string{"date", "day", "age", "place", "doses"}

var doseTableKeys = slices.Concat(schema.Keys{
	schema.Required("file", schema.Path, "The table: date or day, doses, and perhaps age and place."),
	columnsKey(doseColumns...), whereKey,
	schema.Optional("counts", schema.Choice("daily", "cumulative"), "Whether the doses are those of each day, or running totals. Default: daily."),
	schema.Optional("earlier", schema.Choice("give", "drop"), "Whether doses dated before the start are given at once, or left out. Default: give."),
	DatesKey,
}, TableKeys)

// readDoseTable gives the last campaign its deliveries.
func (s *Scenario) readDoseTable(node *yamlfile.Node, startsLate bool) error {
	f := node.Object(doseTableKeys)
	reader := ages.DoseReader{Network: s.Network, Groups: s.ageGroups, Start: s.Start}
	reader.Cumulative = readChoice(f, "counts", "daily", "cumulative") == "cumulative"
	dropsEarlier := readChoice(f, "earlier", "give", "drop") == "drop" || startsLate
	source, err := s.readSource(f, "doses", doseColumns)
	if err != nil {
		return err
	}
	rows, err := reader.Read(source)
	if err != nil {
		return fault.Rewrite(err, optionsAsKeys("doses"))
	}
	c := &s.Campaigns[len(s.Campaigns)-1]
	firstDay := s.firstDayOfDose(len(s.Campaigns) - 1)
	var earlier, within float64
	for i, row := range rows {
		if row.Day < 0 {
			if dropsEarlier {
				continue
			}
			earlier += row.Count
		}
		if !dropsEarlier {
			row.Day = max(row.Day, firstDay)
		}
		if row.Day < s.Days && c.Contains(row.Day) {
			within += row.Count
		}
		c.Deliveries = append(c.Deliveries, s.deliveries(row, i)...)
	}
	if earlier > 0 && f.Get("earlier") == nil {
		s.Warn(node, fmt.Sprintf("%s doses are dated before the start, and are given on day %d", text.Count(earlier), firstDay),
			"beside file, earlier: give confirms that, and earlier: drop leaves them out")
	}
	if within == 0 {
		s.Warn(node, "the table has no doses on the campaign's days", "")
	}
	s.warnOfTooManyDoses(node, c)
	return nil
}

// warnOfTooManyDoses warns where a campaign's table has more doses for an age group, or for everyone, than there are people.
func (s *Scenario) warnOfTooManyDoses(node *yamlfile.Node, c *metapop.Campaign) {
	doses := map[metapop.AgeSet]float64{}
	var groups []metapop.AgeSet
	for _, delivery := range c.Deliveries {
		if delivery.Day < s.Days && c.Contains(delivery.Day) {
			if _, known := doses[delivery.Ages]; !known {
				groups = append(groups, delivery.Ages)
			}
			doses[delivery.Ages] += delivery.Doses
		}
	}
	for _, group := range groups {
		people := 0.0
		for place := range s.Network.Places() {
			people += s.ResidentsAged(place, group)
		}
		if doses[group] < people+1 {
			continue
		}
		who := "people"
		if !group.All() {
			who += " aged " + s.AgesLabel(group)
		}
		s.Warn(node, fmt.Sprintf("the table has %s doses for the %s %s, so some will be left over", text.Count(doses[group]), text.Count(people), who),
			"check that it is for this population and year")
	}
}

// readChoice reads one of some words, the first of which is the default.
func readChoice(f *yamlfile.Fields, key string, words ...string) string {
	word := words[0]
	f.Text(key, &word)
	word = strings.ToLower(word)
	if !slices.Contains(words, word) {
		f.Check(f.Get(key).Fault(fmt.Sprintf("%s cannot be %.40q", key, word), "give "+strings.Join(words, " or ")))
	}
	return word
}

// firstDayOfDose returns the first day on which a campaign can find anyone to serve: for a later dose, once the previous
// one can have been given, and is long enough ago.
func (s *Scenario) firstDayOfDose(campaign int) int {
	previous, found := s.PreviousDose(campaign)
	if !found {
		return 0
	}
	return s.firstDayOfDose(previous) + max(s.Campaigns[campaign].After, 1)
}

// deliveries shares a row's doses among the age groups, in proportion to the people whom each has in the row's band.
// Whole doses stay whole, so that none is lost to rounding; turn varies the groups that are rounded up.
func (s *Scenario) deliveries(row ages.Doses, turn int) (deliveries []metapop.Delivery) {
	if row.Band == (ages.Band{}) {
		return []metapop.Delivery{{Day: row.Day, Places: row.Places, Doses: row.Count}}
	}
	shares := s.census.Split(row.Band, s.ageGroups.Bands)
	whole, fraction := math.Modf(row.Count)
	for age, count := range ages.Apportion(shares, int64(whole), turn) {
		if doses := float64(count) + fraction*shares[age]; doses > 0 {
			deliveries = append(deliveries, metapop.Delivery{Day: row.Day, Ages: metapop.SelectAges(age), Places: row.Places, Doses: doses})
		}
	}
	return deliveries
}
