package od

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dominikbraun/graph"
	"github.com/dominikbraun/graph/draw"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

// Export asks for the network in other programs' formats.
type Export struct {
	// Formats are any of "dot" and "geojson".
	Formats []string
	// MinCount leaves out the links with fewer commuters.
	MinCount int
}

// check refuses an export that cannot be written.
func (e Export) check(places []odmatrix.Place) error {
	for _, format := range e.Formats {
		switch {
		case format != "dot" && format != "geojson":
			return fault.New(fmt.Sprintf("unknown export %q", format), "use dot or geojson")
		case format == "geojson" && !slices.ContainsFunc(places, func(p odmatrix.Place) bool { return p.Located }):
			return fault.New("GeoJSON needs coordinates, and the places have none", "give the nodes table the columns lat and lon")
		}
	}
	return nil
}

// writeExports writes network.dot and network.geojson, if they are asked for.
func (s *survey) writeExports(folder *results.Folder, e Export) error {
	writers := map[string]func(io.Writer, int) error{"dot": s.writeDOT, "geojson": s.writeGeoJSON}
	for _, format := range e.Formats {
		if err := folder.WriteFile("network."+format, func(w io.Writer) error { return writers[format](w, e.MinCount) }); err != nil {
			return err
		}
	}
	return nil
}

// dotText escapes what the library puts between quotes as it stands.
var dotText = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`).Replace

func (s *survey) writeDOT(w io.Writer, minCount int) error {
	g, err := s.dotGraph(minCount)
	if err != nil {
		return err
	}
	var text bytes.Buffer
	if err := draw.DOT(g, &text, draw.GraphAttribute("comment", s.Unit())); err != nil {
		return err
	}
	// The library writes its statements, one to a line, in the random order of a map.
	lines := slices.DeleteFunc(strings.Split(text.String(), "\n"), func(line string) bool { return line == "" })
	slices.Sort(lines[2 : len(lines)-1])
	_, err = io.WriteString(w, strings.Join(lines, "\n")+"\n")
	return err
}

// dotGraph returns the network's graph with its text escaped, and without the links below minCount.
func (s *survey) dotGraph(minCount int) (graph.Graph[string, odmatrix.Place], error) {
	places := slices.Clone(s.network.Places())
	for i := range places {
		places[i].ID = dotText(places[i].ID)
		places[i].Name = dotText(places[i].Name)
	}
	links := slices.DeleteFunc(slices.Clone(s.network.Links()), func(link mobility.Link) bool { return link.Commuters < minCount })
	escaped, err := mobility.New(places, flowsOn(links, places))
	if err != nil {
		return nil, err
	}
	g := escaped.Graph()
	if s.Population == nil {
		return g, nil
	}
	for _, place := range places {
		_, properties, err := g.VertexWithProperties(place.ID)
		if err != nil {
			return nil, err
		}
		properties.Attributes["population"] = strconv.FormatFloat(place.Population, 'f', 0, 64)
	}
	return g, nil
}

// Unit says what the links count.
func (s *Summary) Unit() string {
	if s.Modelled {
		return "modelled commuters"
	}
	return "commuters"
}

// feature is a GeoJSON feature (RFC 7946). A place without coordinates has no geometry.
type feature[Coordinates, Properties any] struct {
	Type       string                 `json:"type"`
	Geometry   *geometry[Coordinates] `json:"geometry"`
	Properties Properties             `json:"properties"`
}

type geometry[Coordinates any] struct {
	Type        string      `json:"type"`
	Coordinates Coordinates `json:"coordinates"`
}

type position [2]float64

type placeProperties struct {
	ID         string   `json:"id"`
	Name       string   `json:"name"`
	Population *float64 `json:"population"`
	Outbound   int      `json:"outbound"`
	Inbound    int      `json:"inbound"`
	Share      *float64 `json:"commuting_share"`
	Component  int      `json:"component"`
	Distance   *float64 `json:"effective_distance"`
}

type linkProperties struct {
	Origin      string `json:"origin"`
	Destination string `json:"destination"`
	Count       int    `json:"count"`
	Modelled    bool   `json:"modelled,omitempty"`
}

func (s *survey) writeGeoJSON(output io.Writer, minCount int) (err error) {
	w := bufio.NewWriter(output)
	places := s.network.Places()
	encoder := json.NewEncoder(w)
	fmt.Fprintln(w, `{"type":"FeatureCollection","features":[`)
	for i, place := range places {
		p := s.places[i]
		point := feature[position, placeProperties]{Type: "Feature", Properties: placeProperties{
			place.ID, place.Name, orNull(p.population), p.outbound, p.inbound, orNull(p.share()), p.component, orNull(p.distance),
		}}
		if place.Located {
			point.Geometry = &geometry[position]{"Point", positionOf(place)}
		}
		if i > 0 {
			fmt.Fprint(w, ",")
		}
		err = cmp.Or(err, encoder.Encode(point))
	}
	for _, link := range s.network.Links() {
		if link.Commuters < minCount {
			continue
		}
		home := places[link.Home]
		work := places[link.Work]
		line := feature[[2]position, linkProperties]{Type: "Feature", Properties: linkProperties{home.ID, work.ID, link.Commuters, s.Modelled}}
		if home.Located && work.Located {
			line.Geometry = &geometry[[2]position]{"LineString", [2]position{positionOf(home), positionOf(work)}}
		}
		fmt.Fprint(w, ",")
		err = cmp.Or(err, encoder.Encode(line))
	}
	fmt.Fprintln(w, "]}")
	return cmp.Or(err, w.Flush())
}

func positionOf(place odmatrix.Place) position {
	return position{rounded(math.Remainder(place.Lon, 360)), rounded(place.Lat)}
}

func orNull(x float64) *float64 {
	if math.IsNaN(x) {
		return nil
	}
	return new(rounded(x))
}
