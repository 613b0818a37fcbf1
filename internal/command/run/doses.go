package run

import (
	"context"
	"slices"

	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/stochastic"
)

// A row of doses starts with these fields. With ages, the doses given and wasted at each age follow.
const (
	dosesGiven = iota
	dosesWasted
	dosesLeftOver
	doseFields
)

// doseMeasures names the fields in the table doses. In the table runs, they have the prefix doses_.
var doseMeasures = [doseFields]string{"given", "wasted", "left_over"}

// CampaignSummary counts the doses of one campaign over all days: medians, with the central 95% of all realizations.
type CampaignSummary struct {
	Name string `json:"name"`
	// Wasted is the part of Given that went to people whom a dose does not change.
	Given    stats.AsValue `json:"given"`
	Wasted   stats.AsValue `json:"wasted"`
	LeftOver stats.AsValue `json:"left_over"`
}

// doseRows is the number of rows of doses in one realization. They go by campaign, and then by day.
func (p *plan) doseRows() int { return len(p.Campaigns) * (p.Days + 1) }

func (p *plan) doseWidth() int { return doseFields + 2*len(p.Ages) }

// appendDoses appends a row of doses.
func (p *plan) appendDoses(row []int64, d stochastic.Doses) []int64 {
	row = append(row, sum(d.Given), sum(d.Wasted), d.LeftOver)
	for age := range p.Ages {
		row = append(row, d.Given[age], d.Wasted[age])
	}
	return row
}

// appendDoseTotals appends the first fields of a campaign's rows, summed over the days.
func appendDoseTotals(row []int64, r *stochastic.Realization, campaign int) []int64 {
	var given, wasted, leftOver int64
	for day := range r.Days() + 1 {
		d := r.Doses(campaign, day)
		given += sum(d.Given)
		wasted += sum(d.Wasted)
		leftOver += d.LeftOver
	}
	return append(row, given, wasted, leftOver)
}

func sum(counts []int64) (total int64) {
	for _, count := range counts {
		total += count
	}
	return total
}

// dosesOfAllCampaigns adds up the totals in a record's head.
func (p *plan) dosesOfAllCampaigns(head []int64) (totals [doseFields]int64) {
	for i, count := range head[p.headDoses():] {
		totals[i%doseFields] += count
	}
	return totals
}

func (p *plan) describeCampaigns(heads columns) (summaries []CampaignSummary) {
	for i, name := range p.Campaigns {
		field := func(field int) stats.AsValue {
			return stats.AsValue{Interval: central(heads.column(p.headDoses() + i*doseFields + field))}
		}
		summaries = append(summaries, CampaignSummary{name, field(dosesGiven), field(dosesWasted), field(dosesLeftOver)})
	}
	return summaries
}

// writeDoses writes the table doses, which describes each day of each campaign.
func (t *tabulator) writeDoses(ctx context.Context) error {
	if len(t.Campaigns) == 0 {
		return nil
	}
	width := t.doseWidth()
	header := slices.Concat([]string{"campaign"}, t.ageAndDayHeader(t.hasAges()), statisticsHeader)
	return t.folder.WriteTable("doses", header, func(table *results.Table) error {
		out := t.rowWriter(table)
		return t.scan.series(ctx, t.doseRows(), width, func(b *block) error {
			described := make([]stochastic.Summary, b.rows*width)
			err := b.eachRow(ctx, func(i int, c columns) {
				for column := range width {
					described[i*width+column] = stochastic.Describe(c.column(column))
				}
			})
			if err != nil {
				return err
			}
			return out.write(ctx, len(described), func(rows *results.Rows, i int) {
				t.doseCells(rows, b.first+i/width, i%width, &described[i])
			})
		})
	})
}

func (p *plan) doseCells(rows *results.Rows, row, column int, s *stochastic.Summary) {
	age := measure.AllAges
	field := column
	if column >= doseFields {
		age = (column - doseFields) / 2
		field = (column - doseFields) % 2
	}
	rows.Text(p.Campaigns[row/(p.Days+1)])
	p.ageAndDay(rows, age, row%(p.Days+1), p.hasAges())
	statisticsCells(rows, doseMeasures[field], s)
}
