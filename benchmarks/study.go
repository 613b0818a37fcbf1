package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/pendolo/pendolo/internal/command/od"
	"github.com/pendolo/pendolo/internal/input/lombardy"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

// study is the benchmark scenario on one network: seiiar at its defaults, from ten cases in each of some places.
type study struct {
	nodes, flows string
	places       []string
}

// study returns the one that the flags choose.
func (b *bench) study() (study, error) {
	switch {
	case b.nodes != "":
		return study{b.nodes, b.flows, []string{b.place}}, nil
	case b.shared != "":
		return b.census("lombardy")
	}
	return b.tiled(1)
}

func (b *bench) census(area string) (study, error) {
	folder, err := b.data("data/" + area)
	return study{filepath.Join(folder, "nodes.csv"), filepath.Join(folder, "flows.csv"), []string{b.place}}, err
}

// tiled writes copies of the built-in network side by side, with cases in each.
func (b *bench) tiled(copies int) (study, error) {
	network, err := lombardy.Tiled(copies)
	if err != nil {
		return study{}, err
	}
	s := study{b.path(fmt.Sprintf("nodes%d.csv", copies)), b.path(fmt.Sprintf("flows%d.csv", copies)), []string{b.place}}
	for k := 2; k <= copies; k++ {
		s.places = append(s.places, fmt.Sprintf("%s-%d", b.place, k))
	}
	var nodes, flows bytes.Buffer
	matrix := od.ModelledMatrix(network)
	return s, errors.Join(matrix.WriteNodes(&nodes), matrix.WriteFlows(&flows),
		os.WriteFile(s.nodes, nodes.Bytes(), 0o644), os.WriteFile(s.flows, flows.Bytes(), 0o644))
}

func (s study) network() (*mobility.Network, error) {
	matrix, err := odmatrix.Read(s.nodes, s.flows, odmatrix.Options{})
	if err != nil {
		return nil, err
	}
	return mobility.New(matrix.Places, matrix.Flows)
}

// simulate returns the whole command that runs a study into the scratch folder out, report included.
func (b *bench) simulate(s study, out string, days, runs int, more ...string) []string {
	command := []string{
		b.pendolo, "run", "--nodes", s.nodes, "--flows", s.flows,
		"--days", strconv.Itoa(days), "--runs", strconv.Itoa(runs), "--out", b.path(out), "--force",
	}
	for _, place := range s.places {
		command = append(command, "--introduce", place+":I=10")
	}
	return append(command, more...)
}

// plainCopy writes a study in the simple layout that the peers read, with the places numbered.
func (b *bench) plainCopy(s study) (study, error) {
	network, err := s.network()
	if err != nil {
		return study{}, err
	}
	first, err := network.Find(s.places[0])
	if err != nil {
		return study{}, err
	}
	provinces := make([]int, len(network.Places()))
	if _, of, err := network.Groups("province"); err == nil {
		provinces = of
	}
	nodes := []byte("id,name,province,region,population\n")
	flows := []byte("origin,destination,count\n")
	for i, place := range network.Places() {
		nodes = fmt.Appendf(nodes, "p%06d,place,%d,region,%.0f\n", i, provinces[i], place.Population)
	}
	for _, link := range network.Links() {
		flows = fmt.Appendf(flows, "p%06d,p%06d,%d\n", link.Home, link.Work, link.Commuters)
	}
	plain := study{b.path("plain-nodes.csv"), b.path("plain-flows.csv"), []string{fmt.Sprintf("p%06d", first)}}
	return plain, errors.Join(os.WriteFile(plain.nodes, nodes, 0o644), os.WriteFile(plain.flows, flows, 0o644))
}

// events returns a realization's mean number of infections and of all transitions, from a result folder.
func (b *bench) events(out string) (infections, transitions float64, err error) {
	file, err := os.Open(b.path(out + "/summary.csv"))
	if err != nil {
		return 0, 0, err
	}
	defer file.Close()
	table := csv.NewReader(file)
	header, err := table.Read()
	if err != nil {
		return 0, 0, err
	}
	measureAt := slices.Index(header, "measure")
	meanAt := slices.Index(header, "mean")
	for {
		row, err := table.Read()
		if errors.Is(err, io.EOF) {
			return infections, transitions, nil
		} else if err != nil {
			return 0, 0, err
		}
		counted := measure.Parse(row[measureAt])
		if row[0] != text.Total || counted.Kind != measure.Entries {
			continue
		}
		people, err := strconv.ParseFloat(row[meanAt], 64)
		if err != nil {
			return 0, 0, err
		}
		transitions += people
		if counted.Compartment == "E" {
			infections += people
		}
	}
}
