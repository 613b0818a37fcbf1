package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/command/od"
	"github.com/pendolo/pendolo/internal/input/lombardy"
	"github.com/pendolo/pendolo/odmatrix"
)

// benchmarkImport measures `od import` beside pandas, on a generated file in Regione Lombardia's layout: 9 million
// rows of 45 columns, 2.8 GB. Its zones are the built-in communes in upper case, with Milano in 16 parts.
// Each has 24 rows, one an hour, to each of the zones that follow it; half of the values are 0, at random,
// and the others have eight decimals.
//
// Pendolo's time is the whole command's: it checks every cell, joins the zones to the communes, and writes
// the tables and the report. pandas reads the file in chunks, and sums all trips but those home by pair of
// zones. Both times are CPU time, with the file in the page cache, and the two totals must agree.
func benchmarkImport(b *bench) error {
	nodes := b.path("od-nodes.csv")
	flows := b.path("od.csv")
	pandas, err := b.python("pandas", "import_od.py", flows)
	if err != nil {
		return err
	}
	defer os.Remove(flows)
	rows, err := writeOD(nodes, flows, b.size(247, 3))
	if err != nil {
		return err
	}
	info, err := os.Stat(flows)
	if err != nil {
		return err
	}
	used, err := b.sideBySide([]string{b.pendolo, "od", "import", "--nodes", nodes, "--flows", flows, "--out", b.path("od"), "--force", "--json"}, pandas)
	if err != nil {
		return err
	}
	var summary od.Summary
	total, err := strconv.ParseFloat(strings.TrimSpace(string(used[1].stdout)), 64)
	if err := cmp.Or(err, json.Unmarshal(used[0].stdout, &summary)); err != nil {
		return err
	}
	if agree := math.Abs(summary.Account.Kept/total-1) <= 1e-5; !agree {
		return fmt.Errorf("the totals differ: Pendolo kept %v trips, and pandas %v", summary.Account.Kept, total)
	}
	b.note("%d rows, %.2f GB: Pendolo %.1f s, pandas %.1f s in %.0f MB", rows, float64(info.Size())/1e9, used[0].cpu, used[1].cpu, used[1].memory)
	b.atLeast("times as fast as pandas", used[1].cpu/used[0].cpu, 3)
	b.atMost("peak memory, MB", used[0].memory, 300)
	return nil
}

// writeOD writes the communes and the trips from each zone to so many others, and returns the number of rows.
func writeOD(nodes, flows string, destinations int) (rows int, err error) {
	network, err := lombardy.Network()
	if err != nil {
		return 0, err
	}
	places := network.Places()
	if err := writeBuffered(nodes, func(w *bufio.Writer) error { return (&odmatrix.Matrix{Places: places}).WriteNodes(w) }); err != nil {
		return 0, err
	}
	var zones []string
	for _, place := range places {
		zone := strings.ToUpper(place.Columns["province"][:2] + "," + place.Name)
		if place.Name != "Milano" {
			zones = append(zones, zone)
			continue
		}
		for part := range 16 {
			zones = append(zones, fmt.Sprint(zone, " ", part+1))
		}
	}
	tails := tripCells()
	err = writeBuffered(flows, func(w *bufio.Writer) error {
		fmt.Fprint(w, "PROV_ORIG,ZONA_ORIG,PROV_DEST,ZONA_DEST,FASCIA_ORARIA")
		for purpose := range strings.FieldsSeq("LAV STU OCC AFF RIT") {
			for mode := range strings.FieldsSeq("COND PAX MOTO FERRO GOMMA BICI PIEDI ALTRO") {
				fmt.Fprint(w, ",", purpose, "_", mode)
			}
		}
		for i, origin := range zones {
			for k := range 24 * destinations {
				fmt.Fprintf(w, "\n%s,%s,%02d:00-%02[3]d:59%s", origin, zones[(i+k/24)%len(zones)], k%24, tails[rows%len(tails)])
				rows++
			}
		}
		_, err := fmt.Fprintln(w)
		return err
	})
	return rows, err
}

// tripCells returns the 40 values of many rows: too many for a processor to learn where the zeros are. They
// are small enough for the least commune to have more residents than commuters.
func tripCells() []string {
	random := rand.New(rand.NewPCG(1, 1))
	rows := make([]string, 50_021)
	for i := range rows {
		var row []byte
		for range 40 {
			row = append(row, ',')
			if random.IntN(2) == 0 {
				row = append(row, '0')
			} else {
				row = strconv.AppendFloat(row, 0.0005*random.Float64(), 'f', 8, 64)
			}
		}
		rows[i] = string(row)
	}
	return rows
}

func writeBuffered(path string, write func(*bufio.Writer) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriterSize(file, 1<<20)
	return cmp.Or(write(w), w.Flush(), file.Close())
}
