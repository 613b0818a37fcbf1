package boundary

import (
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/testenv"
)

func save(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "shapes.json")
	testenv.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// squares returns GeoJSON with a row of unit squares from longitude 0, one for each set of properties.
func squares(properties ...string) string {
	var features []string
	for x, p := range properties {
		ring := fmt.Sprintf("[[%d,0],[%d,0],[%[2]d,0.5],[%[2]d,1],[%[1]d,1],[%[1]d,0.5],[%[1]d,0]]", x, x+1)
		features = append(features, `{"type":"Feature","properties":{`+p+`},"geometry":{"type":"Polygon","coordinates":[`+ring+`]}}`)
	}
	return `{"type":"FeatureCollection","features":[` + strings.Join(features, ",\n") + `]}`
}

// twoSquares is the same two squares as a quantized topology, whose shared side the second uses backwards.
const twoSquares = `{"type":"Topology","transform":{"scale":[0.5,0.5],"translate":[0,0]},
"arcs":[[[2,0],[0,2]],[[2,2],[-2,0],[0,-2],[2,0]],[[2,0],[2,0],[0,2],[-2,0]]],
"objects":{"roads":{"type":"LineString","arcs":[0]},"towns":{"type":"GeometryCollection","geometries":[
{"type":"Polygon","id":2,"arcs":[[0,1]]},{"type":"MultiPolygon","id":1,"arcs":[[[2,-1]]]}]}}}`

var towns = []Place{{ID: "001", Name: "Cantù", Group: "North"}, {ID: "002", Name: "Brio", Group: "South"}}

func compressed(t *testing.T, content string) string {
	var packed strings.Builder
	writer := gzip.NewWriter(&packed)
	testenv.Must(writer.Write([]byte(content)))
	testenv.NoError(t, writer.Close())
	return packed.String()
}

func TestEachPlaceFindsItsShapeHoweverItIsSpelled(t *testing.T) {
	for name, content := range map[string]string{
		"codes":             squares(`"code":"002","area":1`, `"code":"001","area":1`),
		"codes as numbers":  squares(`"code":2.0`, `"code":1.0`),
		"names":             "\ufeff" + squares(`"NOME":"BRIO"`, `"NOME":"CANTU'"`),
		"ids in a topology": twoSquares,
		"bilingual names":   squares(`"name":"Brio/Briosk"`, `"name":"Kantau / Cantù"`),
		"a named layer":     `{"Towns":` + squares(`"code":2`, `"code":1`) + "}",
		"gzip":              compressed(t, twoSquares),
	} {
		joined := testenv.Must(Join(save(t, content), "", towns))
		for i, want := range []orb.Point{{1.5, 0.5}, {0.5, 0.5}} {
			if area := joined.Areas[i]; area.Shape == nil || area.Centre() != want || planar.Area(area.Shape) != 1 {
				t.Errorf("%s: %s has the shape %v, want a unit square round %v", name, area.Name, area.Shape, want)
			}
		}
	}
}

func TestCoordinatesOrTheUserChooseBetweenTwoCodes(t *testing.T) {
	path := save(t, squares(`"row":1,"code":2`, `"x":0`, `"row":2,"code":1`))
	if _, err := Join(path, "", towns); !fault.Is(err) || !strings.Contains(err.Error(), "both code and row") {
		t.Errorf("got %v", err)
	}
	located := slices.Clone(towns)
	located[0].Centre = &orb.Point{2.4, 0.4}
	for _, joined := range []Joined{testenv.Must(Join(path, "", located)), testenv.Must(Join(path, "CODE", towns))} {
		if got := joined.Areas[0].Centre(); got.X() != 2.5 {
			t.Errorf("the first place lies at %v", got)
		}
	}
}

func TestAPrefixOfAllIdsIsDroppedWithAWarning(t *testing.T) {
	path := save(t, squares(`"code":"0302"`, `"code":"0301"`))
	joined := testenv.Must(Join(path, "", []Place{{ID: "municip0301"}, {ID: "municip0302"}}))
	if joined.Areas[0].Centre().X() != 1.5 || len(joined.Warnings) != 1 || !strings.Contains(joined.Warnings[0].Cause, `without their "municip"`) {
		t.Errorf("got %+v", joined)
	}
	if _, err := Join(path, "", []Place{{ID: "municip0301"}, {ID: "county0302"}}); !fault.Is(err) {
		t.Errorf("two prefixes gave %v", err)
	}
}

func TestAnUnmatchedPlaceIsNamed(t *testing.T) {
	joined := testenv.Must(Join(save(t, squares(`"code":1`, `"code":7`)), "", towns))
	if joined.Areas[1].Shape != nil || len(joined.Warnings) != 1 || !strings.Contains(joined.Warnings[0].Cause, "Brio (002)") {
		t.Errorf("got %+v", joined)
	}
}

func TestBadFilesAreRefusedWithTheirCause(t *testing.T) {
	for want, content := range map[string]string{
		"are projected":                strings.ReplaceAll(squares(`"code":1`), ",1]", ",5034000]"),
		"shapes.json:2: the file is":   squares(`"code":1`, `"code":`),
		"neither GeoJSON nor TopoJSON": "\x00\x00\x27\x0a",
		"cannot read the file":         compressed(t, twoSquares)[:30],
		"no polygons":                  `{"type":"Feature","geometry":{"type":"Point","coordinates":[9,45]}}`,
		"malformed outline":            strings.Replace(twoSquares, "[2,-1]", "[2,-9]", 1),
		`they have code ("7")`:         squares(`"code":7`),
	} {
		if _, err := Join(save(t, content), "", towns); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAMapHasABorderOnlyBetweenGroups(t *testing.T) {
	places := append(slices.Clone(towns), Place{ID: "003", Group: "South"})
	joined := testenv.Must(Join(save(t, squares(`"id":1`, `"id":2`, `"id":3`)), "", places))
	m := NewMap(testenv.Must(ReadAreas(save(t, string(Encode(joined.Areas))))))
	if len(m.Borders) != 1 || len(m.Borders[0]) != 2 || m.Borders[0].Bound() != (orb.Bound{Min: orb.Point{1, 0}, Max: orb.Point{1, 1}}) {
		t.Errorf("the borders are %v, want the straight line at longitude 1", m.Borders)
	}
	for _, area := range m.Areas {
		testenv.Near(t, "the area of "+area.ID, planar.Area(area.Shape), 1, 1e-12)
	}
}

func TestLombardysGeoJSONAndTopoJSONAgree(t *testing.T) {
	totals := map[string]float64{}
	for _, format := range []string{"geojson", "topojson"} {
		layer := testenv.Must(Read(testenv.Shared(t, "data/boundaries/lombardy-communes-2011."+format)))[0]
		var areas []Area
		for _, feature := range layer {
			totals[format] += planar.Area(feature.Shape)
			areas = append(areas, Area{Shape: feature.Shape})
		}
		simplified := 0.0
		for _, area := range NewMap(areas).Areas {
			simplified += planar.Area(area.Shape)
		}
		// The region has 23,864 km², and a square degree there 8,650.
		testenv.Near(t, "the region's area in km²", 8650*simplified, 23864, 240)
		testenv.Near(t, "the number of communes", float64(len(layer)), 1544, 0)
	}
	testenv.Near(t, "the area by TopoJSON", totals["topojson"], totals["geojson"], 1e-3)
}
