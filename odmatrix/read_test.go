package odmatrix_test

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/odmatrix"
)

const (
	towns = `id,name,province,population
001001,Agliè,Torino,100
013041,Cantù,Como,2000
015146,Milano,Milano,9000
016065,Castro,Bergamo,300
075096,Castro,Lecce,400
`
	flowsHeader = "origin,destination,count\n"
)

// trial is an import whose Nodes, Flows and Aliases hold the tables themselves, and what should come of it.
type trial struct {
	odmatrix.Import
	// flows are spelt as by spellFlows, and places as by spellPlaces. Either is checked unless it is empty.
	flows, places string
	// note is part of a note that is due, and refusal of an error.
	note, refusal string
	// without is part of a note that would be a false alarm.
	without string
}

func tables(nodes string, flows ...string) odmatrix.Import {
	return odmatrix.Import{Nodes: nodes, Flows: flows}
}

func with(job odmatrix.Import, change func(*odmatrix.Import)) odmatrix.Import {
	change(&job)
	return job
}

func write(tb testing.TB, dir, name, text string) string {
	if text == "" {
		return ""
	}
	path := filepath.Join(dir, name)
	testenv.NoError(tb, os.WriteFile(path, []byte(text), 0o644))
	return path
}

// read imports tables given as text, and checks that the account balances.
func read(t *testing.T, job odmatrix.Import) (*odmatrix.Matrix, error) {
	t.Helper()
	dir := t.TempDir()
	texts := job.Flows
	job.Nodes = write(t, dir, "nodes", job.Nodes)
	job.Aliases = write(t, dir, "aliases", job.Aliases)
	job.Flows = nil
	for i, text := range texts {
		job.Flows = append(job.Flows, write(t, dir, fmt.Sprint("flows", i), text))
	}
	m, err := job.Read(t.Context())
	if err == nil {
		checkAccount(t, m)
	}
	return m, err
}

func checkAccount(t *testing.T, m *odmatrix.Matrix) {
	t.Helper()
	a := m.Account
	inFlows := 0.0
	accounted := a.Kept + a.Unmatched + a.Scaled
	for _, people := range a.Filtered {
		accounted += people
	}
	for _, flow := range m.Flows {
		inFlows += flow.Count
	}
	if tolerance := 1e-10 * a.Read; !testenv.Within(accounted, a.Read, tolerance) || !testenv.Within(inFlows, a.Kept, tolerance) {
		t.Errorf("the account %+v does not balance, with %v in the flows", a, inFlows)
	}
}

func spellFlows(m *odmatrix.Matrix) string {
	var flows []string
	for _, flow := range m.Flows {
		flows = append(flows, fmt.Sprintf("%s>%s:%.10g", flow.Origin, flow.Destination, flow.Count))
	}
	return cmp.Or(strings.Join(flows, " "), "none")
}

func spellPlaces(m *odmatrix.Matrix) string {
	var places []string
	for _, place := range m.Places {
		places = append(places, fmt.Sprintf("%s=%s:%.0f", place.ID, place.Name, place.Population))
	}
	return strings.Join(places, " ")
}

func runTrials(t *testing.T, trials map[string]trial) {
	for name, want := range trials {
		t.Run(name, func(t *testing.T) {
			m, err := read(t, want.Import)
			if err != nil || want.refusal != "" {
				if want.refusal == "" || !fault.Is(err) || !strings.Contains(err.Error(), want.refusal) {
					t.Fatalf("got the error %v, want %q", err, want.refusal)
				}
				return
			}
			if got := spellFlows(m); got != cmp.Or(want.flows, got) {
				t.Errorf("flows %s, want %s", got, want.flows)
			}
			if got := spellPlaces(m); got != cmp.Or(want.places, got) {
				t.Errorf("places %s, want %s", got, want.places)
			}
			if !strings.Contains(strings.Join(m.Notes, "\n"), want.note) {
				t.Errorf("notes %q, want %q", m.Notes, want.note)
			}
			for _, warning := range m.Warnings {
				if want.without != "" && strings.Contains(warning.Cause, want.without) {
					t.Errorf("a false alarm: %v", warning)
				}
			}
		})
	}
}

func TestAwkwardInputsHaveTheirOutcomes(t *testing.T) {
	crowded := tables(towns, flowsHeader+"001001,013041,60\n001001,015146,60\n001001,001001,30\n")
	strangers := tables(towns, flowsHeader+"Agliè,Milano,5\nMilamo,Cantù,20\nCantù,Milamo,1\nMilamo,Zurich,3\n")
	runTrials(t, map[string]trial{
		"more commuters than residents": {Import: crowded, refusal: "nodes:2: more people commute from a place than live there: Agliè (001001) has 100 residents and 120 commuters"},
		"scaled down": {
			Import: with(crowded, func(j *odmatrix.Import) { j.ScaleFlows = true }),
			flows:  "001001>001001:30 001001>013041:50 001001>015146:50", note: "by 20 people",
		},
		"nobody, and all away": {Import: tables("id,population\na,0\nb,10\n", flowsHeader+"b,a,10\n"), flows: "b>a:10", places: "a=a:0 b=b:10"},
		"zeros lost in flows":  {Import: tables(towns, flowsHeader+"1001,15146.0,5\n"), flows: "001001>015146:5", note: "2 labels by code"},
		"zeros lost in nodes":  {Import: tables("id,population\n1001,9\n15146,9\n", flowsHeader+"001001,015146,5\n"), flows: "1001>15146:5", note: "by code"},
		"zeros that matter":    {Import: tables("id,population\n01,9\n1,9\n", flowsHeader+"01,1,5\n"), flows: "01>1:5"},
		"zeros in doubt":       {Import: tables("id,population\n01,9\n1,9\n", flowsHeader+"001,1,5\n"), refusal: "use one of the ids 01, 1"},
		"ids like other things": {
			Import: tables("id,name,population\nNA,None,9\nNone,NO,9\nNO,1e3,9\n1e3,NA,9\n1000,true,9\n", flowsHeader+"NA,None,1\nNO,1e3,2\n1000,NA,3\n"),
			flows:  "1000>NA:3 NA>None:1 NO>1e3:2", places: "1000=true:9 1e3=NA:9 NA=None:9 NO=1e3:9 None=NO:9",
		},
		"a pair on several rows": {Import: tables(towns, flowsHeader+"Cantù,Milano,5\nAgliè,Milano,1\nCANTU',015146,2.5\n"), flows: "001001>015146:1 013041>015146:7.5"},
		"two places, one name":   {Import: tables(towns, flowsHeader+"Castro,Milano,5\n"), refusal: `"Castro" (5; use one of the ids 016065, 075096)`},
		"unknown places":         {Import: strangers, refusal: "flows0:3: flows of 24 people name 2 places"},
		"their nearest names":    {Import: strangers, refusal: `"Milamo" (24; the nearest is "Milano"), "Zurich" (0; no id or name is near)`},
		"dropped":                {Import: with(strangers, func(j *odmatrix.Import) { j.DropUnknown = true }), flows: "001001>015146:5", note: "dropped: flows of 24 people"},
		"a flow of 0":            {Import: tables(towns, flowsHeader+"Cantù,Milano,0\n"), flows: "none", note: "isolated"},
		"no flows":               {Import: tables(towns, flowsHeader), flows: "none", note: "isolated"},
		"three billion":          {Import: tables("id,population\na,3000000000\nb,1\n", flowsHeader+"a,b,2500000001\n"), flows: "a>b:2500000001", places: "a=a:3000000000 b=b:1"},
		"past the limit":         {Import: tables("id,population\na,1e13\n"), refusal: "more than the limit of 1e+12 people"},
		"a sum past the limit":   {Import: tables(towns, flowsHeader+strings.Repeat("Cantù,Cantù,1e12\n", 20)), refusal: "flows0:3: the flows pass the limit"},
		"a negative count":       {Import: tables(towns, flowsHeader+"Cantù,Milano,-5\n"), refusal: `flows0:2: column "count": -5 is negative`},
		"a repeated id":          {Import: tables(towns + "013041,Como,Como,5\n"), refusal: `nodes:7: column "id": "013041" is also on line 3`},
		"one blank population":   {Import: tables("id,name,population\na,A,\nb,B,5\n"), refusal: `nodes:2: column "population": the cell is empty`},
		"no population column":   {Import: tables("id,name,size\na,A,5\n"), refusal: `no population column: the header has "id", "name", "size"`},
		"metres for degrees":     {Import: tables("id,population,lat,lon\na,5,5034000,514000\n"), refusal: "not on the globe"},
		"a total with a code":    {Import: tables("id,name,population\na,A,5\nb,B,6\n99,Totale,11\n"), places: "a=A:5 b=B:6", note: "nodes:4: skipped a row of totals"},
		"the whole as a place":   {Import: tables(towns + "IT,Italia,,11800\n"), note: "nodes:7: Italia (IT) has as many residents as all the other"},
		"no third Castro": {
			Import: with(tables(towns, flowsHeader+"Castro,Milano,5\n"), func(j *odmatrix.Import) { j.DefaultPopulation = 9 }), refusal: "use one of the ids",
		},
		"a province spelt twice": {Import: tables(towns + "013075,Como,COMO,5\n"), note: `nodes:3: the column "province" has "Como" here and "COMO" on line 7`},
		"rows of totals":         {Import: tables(towns+"Total,,,11800\n", flowsHeader+"Cantù,Milano,5\nTotale,,5\n"), flows: "013041>015146:5", note: "totals"},
	})
}

func TestTheOrderOfRowsDoesNotMatter(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var nodes, flows []string
	for i := range 40 {
		nodes = append(nodes, fmt.Sprintf("p%d,g%d,%d,%f,%f", i, i%7, 1e6+i, random.Float64(), random.Float64()))
	}
	// Each origin has enough rows to be summed on the way.
	for range 3000 {
		flows = append(flows, fmt.Sprintf("p%d,p%d,%v", random.IntN(3), random.IntN(40), 10*random.Float64()))
	}
	var results []*odmatrix.Matrix
	for range 2 {
		for _, rows := range [][]string{nodes, flows} {
			random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		}
		job := tables("id,group,population,lat,lon\n"+strings.Join(nodes, "\n"), flowsHeader+strings.Join(flows, "\n"))
		m, err := read(t, with(job, func(j *odmatrix.Import) { j.By = "group" }))
		testenv.NoError(t, err)
		results = append(results, m)
	}
	if !reflect.DeepEqual(results[0], results[1]) || len(results[0].Flows) != 3*7 {
		t.Errorf("got %s, and then %s", spellFlows(results[0]), spellFlows(results[1]))
	}
}

func TestWrittenTablesReadBackTheSame(t *testing.T) {
	m := &odmatrix.Matrix{Modelled: true, Flows: []odmatrix.Flow{{Origin: "007", Destination: "=1+1", Count: 1.125}}}
	for _, id := range []string{"007", "<script>", "=1+1", "a'; b"} {
		m.Places = append(m.Places, odmatrix.Place{
			ID: id, Name: id + ", \"x\"", Population: 1234, Columns: map[string]string{"area": id}, Initial: map[string]float64{"S": 1230, "I": 4},
		})
	}
	m.Places[0].Lat = 45.125
	m.Places[0].Lon = -9.5
	m.Places[0].Located = true
	var nodes, flows bytes.Buffer
	testenv.NoError(t, cmp.Or(m.WriteNodes(&nodes), m.WriteFlows(&flows)))
	got, err := read(t, tables(nodes.String(), flows.String()))
	if err != nil || !reflect.DeepEqual(got.Places, m.Places) || !reflect.DeepEqual(got.Flows, m.Flows) || !got.Modelled {
		t.Errorf("got %+v, %v from\n%s%s", got, err, &nodes, &flows)
	}
}

func TestOnlyAnImportTakesBlankPopulations(t *testing.T) {
	const nodes = "id,name,population\na,A,\nb,B,\n"
	runTrials(t, map[string]trial{"import": {Import: tables(nodes), places: "a=A:NaN b=B:NaN", note: "the populations are blank"}})
	if _, err := odmatrix.Read(write(t, t.TempDir(), "nodes", nodes), "", odmatrix.Options{}); !fault.Is(err) {
		t.Errorf("got %v", err)
	}
}

func TestACancelledImportGivesNoMatrix(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	job := odmatrix.Import{Flows: []string{write(t, t.TempDir(), "flows", flowsHeader+strings.Repeat("a,b,1\n", 1000)+"a,b,unread\n")}}
	if _, err := job.Read(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// FuzzImport looks for panics, errors that are not the user's to mend, and people who go unaccounted for.
func FuzzImport(f *testing.F) {
	for _, flows := range []string{flowsHeader + "1001,Milano,5\n", squareTable, census2011, census2021, lombardyOD("MILANO 1,CANTU',07:00-07:59"), ""} {
		f.Add(towns, flows, "")
		f.Add(istatPopulation, flows, "province")
		f.Add("", flows, "")
	}
	f.Fuzz(func(t *testing.T, nodes, flows, by string) {
		job := with(tables(nodes, flows), func(j *odmatrix.Import) {
			j.By = by
			j.DropUnknown = true
			j.ScaleFlows = true
			j.FillDown = true
		})
		if _, err := read(t, job); err != nil && !fault.Is(err) {
			t.Fatal(err)
		}
	})
}
