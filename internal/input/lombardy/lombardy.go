// Package lombardy holds the built-in example network: Lombardy's real communes, joined by modelled flows.
// README.md in this folder gives the sources of the embedded table.
package lombardy

import (
	"bytes"
	_ "embed"
	"fmt"
	"sync"

	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

// Credit goes wherever the network is shown.
const Credit = "Lombardy's 1,506 communes of 2020: codes, names and 2011 populations from ISTAT (CC BY 3.0 IT), " +
	"coordinates from GeoNames (CC BY 4.0). The flows are modelled, by a gravity law fitted to ISTAT's 2011 commuting census."

//go:embed communes.csv
var communes []byte

var network = sync.OnceValues(func() (*mobility.Network, error) { return Tiled(1) })

// Network returns the built-in network. It is made at the first call.
func Network() (*mobility.Network, error) { return network() }

// Tiled returns a generated network for trials of size: copies of Lombardy side by side from west to east,
// with modelled flows within and between them. The first copy keeps its IDs, names and provinces; the
// others add their number to them.
func Tiled(copies int) (*mobility.Network, error) {
	const width = 2.9 // degrees of longitude
	var places []odmatrix.Place
	for k := range copies {
		tile, err := readCommunes()
		if err != nil {
			return nil, err
		}
		for i := 0; i < len(tile) && k > 0; i++ {
			place := &tile[i]
			suffix := fmt.Sprintf("-%d", k+1)
			place.ID += suffix
			place.Name += suffix
			place.Lon += width * float64(k)
			place.Columns["province"] += suffix
		}
		places = append(places, tile...)
	}
	model, err := mobility.NewFlowModel(mobility.Gravity)
	if err != nil {
		return nil, err
	}
	return mobility.Generate(places, model)
}

// readCommunes reads the columns id, name, province, population, lat and lon.
func readCommunes() ([]odmatrix.Place, error) {
	r, err := table.NewReader("communes.csv", bytes.NewReader(communes), table.Options{})
	if err != nil {
		return nil, err
	}
	var places []odmatrix.Place
	for r.Next() {
		place := odmatrix.Place{ID: r.Text(0), Name: r.Text(1), Columns: map[string]string{"province": r.Text(2)}, Located: true}
		for i, number := range []*float64{&place.Population, &place.Lat, &place.Lon} {
			if *number, err = r.Number(3 + i); err != nil {
				return nil, err
			}
		}
		places = append(places, place)
	}
	return places, r.Err()
}
