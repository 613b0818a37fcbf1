package od

import (
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

// Fit compares a flow model with the matrix to which it was fitted, on that matrix's own places.
type Fit struct {
	// Overlap is the common part of the commuters (Sørensen's index): 1 if the links are the same, and 0 if
	// they share none.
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

// Compare generates flows among the places of an observed network, and tells how alike the two are.
func Compare(observed *mobility.Network, model mobility.FlowModel) (*Fit, error) {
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
	places := network.Places()
	flows := make([]odmatrix.Flow, len(network.Links()))
	for i, link := range network.Links() {
		flows[i] = odmatrix.Flow{Origin: places[link.Home].ID, Destination: places[link.Work].ID, Count: float64(link.Commuters)}
	}
	return &odmatrix.Matrix{Places: places, Flows: flows, Modelled: true}
}

// Coefficient is a coefficient of a flow model under its name in flags and JSON.
type Coefficient struct {
	Name  string
	Value *float64
}

// Coefficients lists those that the model's law uses.
func Coefficients(m *mobility.FlowModel) []Coefficient {
	own := []Coefficient{{"attraction", &m.Attraction}, {"decay", &m.Decay}, {"fade", &m.Fade}}
	if m.Law == mobility.Radiation {
		own = []Coefficient{{"selectivity", &m.Selectivity}}
	}
	return append(own, Coefficient{"share", &m.Share}, Coefficient{"city", &m.City}, Coefficient{"clump", &m.Clump})
}
