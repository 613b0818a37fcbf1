package od

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

func randomSurvey(t *testing.T, places, flows int) *survey {
	random := rand.New(rand.NewPCG(1, 2))
	matrix := &odmatrix.Matrix{}
	for i := range places {
		matrix.Places = append(matrix.Places, odmatrix.Place{ID: fmt.Sprintf("%04d", i), Population: 1e6})
	}
	for range flows {
		home := matrix.Places[random.IntN(places)]
		work := matrix.Places[random.IntN(places)]
		matrix.Flows = append(matrix.Flows, odmatrix.Flow{Origin: home.ID, Destination: work.ID, Count: float64(1 + random.IntN(50))})
	}
	s, err := newSurvey(matrix, nil, 5)
	testenv.NoError(t, err)
	return s
}

func TestComponentsAreNumberedFromTheLargest(t *testing.T) {
	s := randomSurvey(t, 100, 60)
	sizes := make([]int, len(s.Components))
	for _, place := range s.places {
		sizes[place.component-1]++
	}
	for _, link := range s.network.Links() {
		if s.places[link.Home].component != s.places[link.Work].component {
			t.Errorf("%v joins two components", link)
		}
	}
	if !slices.Equal(sizes, s.Components) || !slices.IsSortedFunc(sizes, func(a, b int) int { return b - a }) || sizes[0] < 10 {
		t.Errorf("components %v, of %v places", s.Components, sizes)
	}
}

func TestTheBusiestLinksAreTheHeadOfAFullSort(t *testing.T) {
	s := randomSurvey(t, 200, 8*listedLinks)
	all := slices.Clone(s.network.Links())
	slices.SortStableFunc(all, func(a, b mobility.Link) int { return b.Commuters - a.Commuters })
	if !slices.Equal(s.busiest, all[:listedLinks]) || len(s.Busiest) != 5 {
		t.Errorf("got %v, want %v", s.busiest[:5], all[:5])
	}
}

func TestExportsKeepHostileNamesAsText(t *testing.T) {
	const hostile = "x\"]; y -> z\n<script>\\"
	s, err := newSurvey(&odmatrix.Matrix{
		Places: []odmatrix.Place{{ID: "a", Population: 10, Lat: 45, Lon: 9, Located: true}, {ID: hostile}},
		Flows:  []odmatrix.Flow{{Origin: "a", Destination: hostile, Count: 4}},
	}, nil, 1)
	testenv.NoError(t, err)
	var text bytes.Buffer
	testenv.NoError(t, s.writeDOT(&text, 1))
	file, err := dot.ParseBytes(text.Bytes())
	if err != nil || len(file.Graphs[0].Stmts) != 4 {
		t.Fatalf("%v in\n%s", err, &text)
	}
	if edge, ok := file.Graphs[0].Stmts[1].(*ast.EdgeStmt); !ok || edge.To.Vertex.String() != fmt.Sprintf("%q", hostile) {
		t.Errorf("the edge is lost in\n%s", &text)
	}

	text.Reset()
	testenv.NoError(t, s.writeGeoJSON(&text, 1))
	var collection struct {
		Features []feature[position, placeProperties]
	}
	if err := json.Unmarshal(text.Bytes(), &collection); err != nil || len(collection.Features) != 3 || strings.Contains(text.String(), "<script>") {
		t.Fatalf("%v in\n%s", err, &text)
	}
	if a, x := collection.Features[0], collection.Features[1]; a.Geometry.Coordinates != (position{9, 45}) || *a.Properties.Share != 0.4 ||
		x.Geometry != nil || x.Properties.Name != hostile || x.Properties.Share != nil {
		t.Errorf("wrong features in\n%s", &text)
	}
}
