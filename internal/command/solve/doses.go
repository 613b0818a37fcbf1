package solve

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/store/results"
)

// CampaignSummary counts the doses of one campaign over all days.
type CampaignSummary struct {
	Name string `json:"name"`
	// Wasted is the part of Given that went to people whom a dose does not change.
	Given    float64 `json:"given"`
	Wasted   float64 `json:"wasted"`
	LeftOver float64 `json:"left_over"`
}

func (r *Result) campaigns() (list []CampaignSummary) {
	for k, campaign := range r.Scenario.Campaigns {
		c := CampaignSummary{Name: campaign.Name}
		for day := range r.Scenario.Days + 1 {
			doses := r.Solution.Doses(k, day)
			c.Given += floats.Sum(doses.Given)
			c.Wasted += floats.Sum(doses.Wasted)
			c.LeftOver += doses.LeftOver
		}
		list = append(list, c)
	}
	return list
}

// doses fills the table of that name. Its column mean is the solution's value, so that it reads as an ensemble's does.
func (r *Result) doses(table *results.Table) {
	for k, campaign := range r.Scenario.Campaigns {
		for day := range r.Scenario.Days + 1 {
			row := func(age int, name string, doses float64) {
				table.Text(campaign.Name)
				r.ageAndDay(table, age, day)
				table.Text(name)
				table.Float(doses)
				table.EndRow()
			}
			doses := r.Solution.Doses(k, day)
			row(measure.AllAges, "given", floats.Sum(doses.Given))
			row(measure.AllAges, "wasted", floats.Sum(doses.Wasted))
			row(measure.AllAges, "left_over", doses.LeftOver)
			for age := range r.Solution.Ages() {
				row(age, "given", doses.Given[age])
				row(age, "wasted", doses.Wasted[age])
			}
		}
	}
}
