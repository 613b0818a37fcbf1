package boundary

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"slices"

	"github.com/klauspost/compress/gzip"
	"github.com/paulmach/orb"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/charset"
)

const (
	// maxBytes is the limit on a file, which is read whole.
	maxBytes = 500 << 20
	// FeatureID names a feature's own id among its properties.
	FeatureID = "feature_id"

	howToConvert = "convert it, as with: ogr2ogr -t_srs EPSG:4326 shapes.geojson FILE"
)

// Feature is an outline in a file, with the texts that may tell whose it is.
type Feature struct {
	Properties map[string]string
	Shape      orb.MultiPolygon
}

// object is any object of GeoJSON (RFC 7946) or TopoJSON: a file, a feature or a geometry.
type object struct {
	Type       string
	ID         json.RawMessage
	Properties map[string]json.RawMessage
	Geometry   *object
	// Features and Geometries are the members of a collection, and Objects the layers of a topology.
	Features, Geometries []object
	Objects              map[string]object
	Coordinates, Arcs    json.RawMessage
	Transform            *transform
}

// gzipMagic opens a compressed file (RFC 1952).
const gzipMagic = "\x1f\x8b"

// Read returns the features of a file that have an area, in a list for each of its layers. The file may be in gzip.
func Read(path string) ([][]Feature, error) {
	layers, err := read(path)
	return layers, fault.Locate(err, fault.Position{File: path})
}

func read(path string) ([][]Feature, error) {
	data, err := load(path)
	if err != nil {
		return nil, err
	}
	top, err := parse(path, data)
	if err != nil {
		return nil, err
	}
	var r shapeReader
	members := [][]object{top.Features}
	switch top.Type {
	case "FeatureCollection":
	case "Feature":
		members[0] = []object{top}
	case "Topology":
		members = nil
		for _, name := range slices.Sorted(maps.Keys(top.Objects)) {
			members = append(members, top.Objects[name].members())
		}
		if r.arcs, err = decodeArcs(top); err != nil {
			return nil, err
		}
	default:
		members = namedCollections(data)
		if members == nil {
			return nil, fault.New("this is neither GeoJSON nor TopoJSON", howToConvert)
		}
	}
	var layers [][]Feature
	for _, objects := range members {
		features, err := r.features(objects)
		if err != nil {
			return nil, err
		}
		if len(features) > 0 {
			layers = append(layers, features)
		}
	}
	if layers == nil {
		return nil, fault.New("the file has no polygons", "give the outlines of the places; their centres belong in the nodes table")
	}
	return layers, nil
}

// namedCollections returns the features of each layer in a file such as {"counties": {"type": "FeatureCollection", ...}}.
// That is no standard, but Norway's mapping authority publishes it.
func namedCollections(data []byte) (layers [][]object) {
	var named map[string]object
	if json.Unmarshal(data, &named) != nil {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(named)) {
		if named[name].Type == "FeatureCollection" {
			layers = append(layers, named[name].Features)
		}
	}
	return layers
}

// load returns the JSON of a file, in UTF-8.
func load(path string) ([]byte, error) {
	tooBig := fault.New(fmt.Sprintf("the file is past the limit of %d MB", maxBytes>>20), "simplify its outlines, or cut out the places that you need")
	file, err := os.Open(path)
	if err != nil {
		return nil, fault.New("cannot open the file: "+errors.Unwrap(err).Error(), "check the path")
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.Size() > maxBytes {
		return nil, tooBig
	}
	data, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	if err == nil && bytes.HasPrefix(data, []byte(gzipMagic)) {
		data, err = decompress(data)
	}
	if err != nil {
		return nil, fault.New("cannot read the file: "+err.Error(), "check the path, or get the file again")
	}
	if len(data) > maxBytes {
		return nil, tooBig
	}
	data, err = charset.Decode(path, data)
	if err != nil || !bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")) {
		return nil, fault.New("this is neither GeoJSON nor TopoJSON", howToConvert)
	}
	return data, nil
}

func decompress(data []byte) ([]byte, error) {
	reader, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(io.LimitReader(reader, maxBytes+1))
}

func parse(path string, data []byte) (top object, err error) {
	err = json.Unmarshal(data, &top)
	offset := int64(0)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = syntax.Offset
	} else if kind, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset = kind.Offset
		err = fmt.Errorf("%s cannot be a JSON %s", kind.Field, kind.Value)
	}
	if err != nil {
		line := 1 + bytes.Count(data[:min(int(offset), len(data))], []byte("\n"))
		return top, fault.At(path, line, "the file is malformed: "+err.Error(), "correct it, or get it again")
	}
	return top, nil
}

// members returns the geometries of a layer.
func (o object) members() []object {
	if o.Type == "GeometryCollection" {
		return o.Geometries
	}
	return []object{o}
}

// shapeReader turns geometries into outlines.
type shapeReader struct {
	// arcs are those of a topology.
	arcs []orb.LineString
	// points counts those of the outlines joined from arcs, which a small file could repeat without end.
	points int
}

func (r *shapeReader) features(objects []object) ([]Feature, error) {
	var features []Feature
	for i, o := range objects {
		shape, err := r.shape(cmp.Or(o.Geometry, &o))
		if err != nil {
			return nil, fault.New(fmt.Sprintf("feature %d has a malformed outline", i+1), "correct it, or get the file again")
		}
		shape = withoutEmptyRings(shape)
		if len(shape) == 0 {
			continue
		}
		if err := checkDegrees(shape, i); err != nil {
			return nil, err
		}
		f := Feature{Shape: shape, Properties: map[string]string{}}
		for name, value := range o.Properties {
			f.Properties[name] = plainText(value)
		}
		if o.ID != nil {
			f.Properties[FeatureID] = plainText(o.ID)
		}
		features = append(features, f)
	}
	return features, nil
}

// shape returns the polygons of a geometry. Points and lines have none.
func (r *shapeReader) shape(geometry *object) (shape orb.MultiPolygon, err error) {
	switch polygons := geometry.Type == "MultiPolygon"; {
	case geometry.Type == "GeometryCollection":
		for i := range geometry.Geometries {
			part, err := r.shape(&geometry.Geometries[i])
			if err != nil {
				return nil, err
			}
			shape = append(shape, part...)
		}
		return shape, nil
	case !polygons && geometry.Type != "Polygon":
		return nil, nil
	case geometry.Arcs != nil:
		return r.joinArcs(asList(geometry.Arcs, polygons))
	default:
		err = json.Unmarshal(asList(geometry.Coordinates, polygons), &shape)
		return shape, err
	}
}

// asList makes a list of a JSON value, unless it is one already.
func asList(value json.RawMessage, already bool) json.RawMessage {
	if already {
		return value
	}
	return slices.Concat([]byte("["), value, []byte("]"))
}

// withoutEmptyRings closes each ring, and drops those too short to hold any area.
func withoutEmptyRings(shape orb.MultiPolygon) orb.MultiPolygon {
	const triangle = 4 // points, with the first repeated
	var kept orb.MultiPolygon
	for _, polygon := range shape {
		for i, ring := range polygon {
			ring = slices.Compact(ring)
			if len(ring) > 0 && ring[0] != ring[len(ring)-1] {
				ring = append(ring, ring[0])
			}
			polygon[i] = ring
		}
		if len(polygon) > 0 && len(polygon[0]) >= triangle {
			kept = append(kept, slices.DeleteFunc(polygon, func(ring orb.Ring) bool { return len(ring) < triangle }))
		}
	}
	return kept
}

func checkDegrees(shape orb.MultiPolygon, feature int) error {
	for _, polygon := range shape {
		for _, ring := range polygon {
			for _, p := range ring {
				if !(math.Abs(p.Lon()) <= 360 && math.Abs(p.Lat()) <= 90.001) {
					return fault.New(fmt.Sprintf("the coordinates are projected, and no degrees of longitude and latitude: feature %d has the point %.7g, %.7g",
						feature+1, p.X(), p.Y()), howToConvert)
				}
			}
		}
	}
	return nil
}

// plainText returns a string without its quotes, and a whole number without the decimals that some programs add.
func plainText(value json.RawMessage) string {
	var text string
	if json.Unmarshal(value, &text) == nil {
		return text
	}
	return string(bytes.TrimSuffix(value, []byte(".0")))
}
