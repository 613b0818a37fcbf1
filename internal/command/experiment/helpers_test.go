package experiment_test

import (
	"bytes"
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/cli"
	"github.com/pendolo/pendolo/internal/testenv"
)

// Four towns in two provinces. Of their 4,000 commuters, 1,000 cross the border.
const (
	townNodes = "id,name,province,population\n1,Alba,West,6000\n2,Bra,West,4000\n3,Cuneo,East,5000\n4,Dronero,East,3000\n"
	townFlows = "origin,destination,count\n1,2,1000\n2,1,800\n2,3,600\n3,1,390\n4,1,10\n3,4,500\n4,3,700\n"
	commuters = 4000
	onTowns   = "model: sir\nnodes: nodes.csv\nflows: flows.csv\nparameters: {beta: 0.5, gamma: 0.2}\nintroduce: {place: Alba, compartment: I, count: 20}\n"
)

// pendolo runs a command on a scenario file that lies beside the towns' tables, and returns its result folder.
func pendolo(t *testing.T, command, file string, flags ...string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{"nodes.csv": townNodes, "flows.csv": townFlows, "s.yaml": file} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return pendoloOn(t, command, filepath.Join(dir, "s.yaml"), flags...)
}

func pendoloOn(t *testing.T, command, path string, flags ...string) string {
	t.Helper()
	out := filepath.Join(t.TempDir(), "out")
	var output bytes.Buffer
	if status := cli.Run(append([]string{command, path, "--no-report", "--out", out}, flags...), &output, &output); status != 0 {
		t.Fatalf("exit status %d: %s", status, &output)
	}
	return out
}

type row map[string]string

// number returns a cell, and fails on one that is empty or NaN.
func (r row) number(t *testing.T, column string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(r[column], 64)
	if err != nil || math.IsNaN(x) {
		t.Fatalf("%s in %v: %v", column, r, err)
	}
	return x
}

func readFile(t *testing.T, dir, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	testenv.NoError(t, err)
	return data
}

// rows returns the rows of a table that meet conditions such as "place=East". There must be some.
func rows(t *testing.T, dir, name string, conditions ...string) (found []row) {
	t.Helper()
	records, err := csv.NewReader(bytes.NewReader(readFile(t, dir, name))).ReadAll()
	testenv.NoError(t, err)
	for _, record := range records[1:] {
		r := row{}
		wanted := true
		for i, column := range records[0] {
			r[column] = record[i]
		}
		for _, condition := range conditions {
			column, value, _ := strings.Cut(condition, "=")
			wanted = wanted && r[column] == value
		}
		if wanted {
			found = append(found, r)
		}
	}
	if found == nil {
		t.Fatalf("%s has no row with %v", name, conditions)
	}
	return found
}

func column(t *testing.T, table []row, name string) (values []float64) {
	t.Helper()
	for _, r := range table {
		values = append(values, r.number(t, name))
	}
	return values
}

// effect returns a scenario's row of comparison.csv for the whole network.
func effect(t *testing.T, dir, folder, measure string) row {
	t.Helper()
	return rows(t, dir, "comparison.csv", "folder="+folder, "level=total", "measure="+measure)[0]
}
