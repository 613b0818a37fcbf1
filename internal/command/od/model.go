package od

import (
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

// Fit compares a flow model with the matrix to which it was fitted, on that matrix's own places.
type Fit struct {
	// Overlap is the common part of the commuters (Sørensen's index), 2 Σ min(observed, modelled) over the sum of
	// both totals. It is 1 if the links are the same, and 0 if they share none.
	Overlap  float64 `json:"overlap"`
	Observed Totals  `json:"observed"`
	Modelled Totals  `json:"modelled"`
}

// Totals are the figures by which two networks are compared.
type Totals struct {
	Links     int     `json:"links"`
	Commuters int     `json:"commuters"`
	MeanKm    float64 `json:"mean_km"`
}

// compare generates flows among the places of an observed network, and tells how alike the two are.
func compare(observed *mobility.Network, model mobility.FlowModel) (*Fit, error) {
	modelled, err := mobility.Generate(observed.Places(), model)
	if err != nil {
		return nil, err
	}
	common := 0
	for home := range observed.Places() {
		others := modelled.LinksFrom(home)
		for _, link := range observed.LinksFrom(home) {
			for len(others) > 0 && others[0].Work < link.Work {
				others = others[1:]
			}
			if len(others) > 0 && others[0].Work == link.Work {
				common += min(link.Commuters, others[0].Commuters)
			}
		}
	}
	fit := &Fit{Observed: totalsOf(observed), Modelled: totalsOf(modelled)}
	fit.Overlap = 2 * float64(common) / float64(max(fit.Observed.Commuters+fit.Modelled.Commuters, 1))
	return fit, nil
}

func totalsOf(network *mobility.Network) Totals {
	totals := Totals{Links: len(network.Links()), MeanKm: meanKm(network)}
	for _, link := range network.Links() {
		totals.Commuters += link.Commuters
	}
	return totals
}

// ModelledMatrix returns a generated network as tables that say so.
func ModelledMatrix(network *mobility.Network) *odmatrix.Matrix {
	return &odmatrix.Matrix{Places: network.Places(), Flows: flowsOn(network.Links(), network.Places()), Modelled: true}
}

// flowsOn returns links as flows between the IDs of their places.
func flowsOn(links []mobility.Link, places []odmatrix.Place) []odmatrix.Flow {
	flows := make([]odmatrix.Flow, len(links))
	for i, link := range links {
		flows[i] = odmatrix.Flow{Origin: places[link.Home].ID, Destination: places[link.Work].ID, Count: float64(link.Commuters)}
	}
	return flows
}

// coefficient is a coefficient of a flow model under its name in flags and JSON.
type coefficient struct {
	Name  string
	Value *float64
}

// coefficientsOf lists those that the model's law uses.
func coefficientsOf(m *mobility.FlowModel) []coefficient {
	own := []coefficient{{"attraction", &m.Attraction}, {"decay", &m.Decay}, {"fade", &m.Fade}}
	if m.Law == mobility.Radiation {
		own = []coefficient{{"selectivity", &m.Selectivity}}
	}
	return append(own, coefficient{"share", &m.Share}, coefficient{"city", &m.City}, coefficient{"clump", &m.Clump})
}
