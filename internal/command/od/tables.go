package od

import (
	"cmp"
	"encoding/json"
	"math"
	"path/filepath"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/odmatrix"
)

// The clean tables, which `run` reads.
const (
	NodesFile = "nodes.csv"
	FlowsFile = "flows.csv"
)

// files are all that an od command may write, besides those of any result folder.
var files = []string{NodesFile, FlowsFile, "places.csv", "links.csv", "shares.csv", "unmatched.csv", "network.dot", "network.geojson"}

// readFolder returns the summary in the folder of an od command, with the paths of its tables.
func readFolder(dir string) (summary Summary, nodes, flows string, err error) {
	manifest, err := results.ReadFinished(dir)
	if err != nil {
		return summary, "", "", err
	}
	if !slices.Contains(manifest.Files, FlowsFile) {
		return summary, "", "", fault.At(dir, 0, "the folder holds no network", "name one that an od command wrote, or give `nodes` and `flows`",
			fault.Option("nodes"), fault.Option("flows"))
	}
	err = fault.Locate(json.Unmarshal(manifest.Details, &summary), fault.Position{File: filepath.Join(dir, results.ManifestFile)})
	return summary, filepath.Join(dir, NodesFile), filepath.Join(dir, FlowsFile), err
}

// writeTables writes the clean tables, and those of the survey.
func (s *survey) writeTables(folder *results.Folder) error {
	for _, write := range []func(*results.Folder) error{s.writeClean, s.writePlaces, s.writeLinks, s.writeShares, s.writeUnmatched} {
		if err := write(folder); err != nil {
			return err
		}
	}
	return nil
}

func (s *survey) writeClean(folder *results.Folder) error {
	return cmp.Or(folder.WriteFile(NodesFile, s.matrix.WriteNodes), folder.WriteFile(FlowsFile, s.matrix.WriteFlows))
}

func (s *survey) writePlaces(folder *results.Folder) error {
	header := []string{"id", "name", "population", "lat", "lon", "outbound", "inbound", "commuting_share", "component", "effective_distance"}
	return folder.WriteTable("places", header, func(t *results.Table) error {
		for i, place := range s.network.Places() {
			figures := s.places[i]
			if !place.Located {
				place.Lat = math.NaN()
				place.Lon = math.NaN()
			}
			t.Text(place.ID, place.Name)
			t.Float(figures.population, rounded(place.Lat), rounded(place.Lon), float64(figures.outbound), float64(figures.inbound))
			t.Float(rounded(figures.share()), float64(figures.component), rounded(figures.distance))
			t.EndRow()
		}
		return nil
	})
}

func rounded(x float64) float64 { return math.Round(x*1e6) / 1e6 }

func (s *survey) writeLinks(folder *results.Folder) error {
	header := []string{"origin", "origin_name", "destination", "destination_name", "count", "km"}
	return folder.WriteTable("links", header, func(t *results.Table) error {
		for _, link := range s.busiest {
			home := s.network.Places()[link.Home]
			work := s.network.Places()[link.Work]
			t.Text(home.ID, home.Name, work.ID, work.Name)
			t.Float(float64(link.Commuters), math.Round(100*length(s.network, link))/100)
			t.EndRow()
		}
		return nil
	})
}

func (s *survey) writeShares(folder *results.Folder) error {
	if len(s.Shares) == 0 {
		return nil
	}
	total := PeopleIn(s.Shares)
	return folder.WriteTable("shares", []string{"by", "purpose", "mode", "people", "share"}, func(t *results.Table) error {
		write := func(by string, shares []odmatrix.Share) {
			for _, share := range shares {
				t.Text(by, share.Purpose, share.Mode)
				t.Float(rounded(share.People), rounded(share.People/total))
				t.EndRow()
			}
		}
		write("purpose", s.ByPurpose)
		write("mode", s.ByMode)
		if s.ByPurpose != nil && s.ByMode != nil {
			write("both", s.Shares)
		}
		return nil
	})
}

// writeUnmatched writes the labels that were dropped, as an alias table whose column "to" is left to fill in.
func (s *survey) writeUnmatched(folder *results.Folder) error {
	if s.Account == nil || len(s.Account.Labels) == 0 {
		return nil
	}
	return folder.WriteTable("unmatched", []string{"from", "to", "people", "hint"}, func(t *results.Table) error {
		for _, label := range s.Account.Labels {
			t.Text(label.Label, "")
			t.Float(label.People)
			t.Text(label.Hint)
			t.EndRow()
		}
		return nil
	})
}
