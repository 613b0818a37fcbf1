package scenario

import (
	"slices"

	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/shapes"
)

var (
	shapesKeys = schema.Keys{
		schema.Required("file", schema.Path, "The GeoJSON or TopoJSON file, in degrees of longitude and latitude."),
		schema.Optional("id", schema.Text, "The property that holds the places' ids or names. Default: the one that matches most."),
	}
	shapesKey = schema.Optional("shapes", schema.Either(schema.Path, schema.Object(shapesKeys)),
		"The boundaries of the places, as GeoJSON or TopoJSON. Maps then show filled areas.")
)

// readShapes joins boundaries to the places. It takes those of reuse, if that has the same places and file.
func (s *Scenario) readShapes(reuse *Scenario) error {
	node := s.given.Get(shapesKey.Name)
	if node == nil {
		return nil
	}
	file := node
	property := ""
	if node.Kind == yamlfile.KindMap {
		f := node.Object(shapesKeys)
		f.Text("id", &property)
		if f.Err() != nil {
			return f.Err()
		}
		file = f.Get("file")
	}
	path, err := s.Input(file)
	if err != nil {
		return err
	}
	s.shapesSource = []string{s.networkSource, s.By, path, property}
	if reuse != nil && slices.Equal(reuse.shapesSource, s.shapesSource) {
		s.Shapes = reuse.Shapes
	} else if s.Shapes, err = shapes.Read(path, property, s.Network, s.By); err != nil {
		return err
	}
	s.Network = s.Shapes.Network
	s.AddWarnings(s.Shapes.Warnings...)
	return nil
}
