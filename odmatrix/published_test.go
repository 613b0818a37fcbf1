package odmatrix_test

import (
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/odmatrix"
)

func published(t *testing.T, name string) string { return testenv.Shared(t, "data/as-published/"+name) }

func mustRead(t *testing.T, job odmatrix.Import) *odmatrix.Matrix {
	t.Helper()
	m, err := job.Read(t.Context())
	testenv.NoError(t, err)
	checkAccount(t, m)
	return m
}

func readClean(t *testing.T, folder string) *odmatrix.Matrix {
	return mustRead(t, tables(testenv.Shared(t, "data/"+folder+"/nodes.csv"), testenv.Shared(t, "data/"+folder+"/flows.csv")))
}

func TestISTATsFilesGiveTheCleanTables(t *testing.T) {
	job := tables(published(t, "comuni-2011.csv"), published(t, "pendo2011_S_aggregato.csv.gz"))
	job.DropUnknown = true
	got := mustRead(t, job)
	want := readClean(t, "italy")
	if !slices.Equal(got.Flows, want.Flows) || len(got.Places) != 8092 || got.Account.Unmatched != 607 || got.Places[0].Name != "Agliè" {
		t.Fatalf("%d places, %d flows, account %+v", len(got.Places), len(got.Flows), got.Account)
	}
	for i, place := range got.Places {
		other := want.Places[i]
		// Publishers spell a few provinces and regions in two ways, which still end or begin alike.
		for _, column := range []string{"province", "region"} {
			if a, b := place.Columns[column], other.Columns[column]; a[:4] != b[:4] && !strings.Contains(b, a) {
				t.Fatalf("%s has the %s %q, want %q", place.ID, column, a, b)
			}
		}
		if place.ID != other.ID || place.Population != other.Population {
			t.Fatalf("got %v, want %v", place, other)
		}
	}
	if !slices.Equal(mustRead(t, within(job, "region", "Lombardia")).Flows, readClean(t, "lombardy").Flows) {
		t.Error("Lombardy's flows differ")
	}
}

func TestPublishedTablesGiveTheirTotals(t *testing.T) {
	nomis := tables(published(t, "nomis-population.csv"), published(t, "nomis-flows.csv"))
	nomis.Aliases = write(t, t.TempDir(), "aliases",
		"from,to\nRhondda Cynon Taf,Rhondda Cynon Taff\nThe Vale of Glamorgan,Vale of Glamorgan\nShepway,Folkestone and Hythe\n")
	ssb := tables("", published(t, "ssb-commuting-2017.xlsx"))
	ssb.Columns = map[string]string{"origin": "2", "destination": "1", "count": "3"}
	ssb.FillDown = true
	for name, want := range map[string]struct {
		job    odmatrix.Import
		places int
		kept   float64
		flow   odmatrix.Flow
	}{
		"Nomis":             {nomis, 346, 21_625_060, odmatrix.Flow{Origin: "Hartlepool", Destination: "Middlesbrough", Count: 1591}},
		"Statistics Norway": {ssb, 440, 2_609_737, odmatrix.Flow{Origin: "0219", Destination: "0301", Count: 26_610}},
		"flepiMoP":          {tables(published(t, "geodata_2019_statelevel.csv"), published(t, "mobility_2011-2015_statelevel.csv")), 51, 10_661_932, odmatrix.Flow{Origin: "01000", Destination: "02000", Count: 198}},
		"ISTAT's L rows":    {tables(published(t, "comuni-2011.csv"), published(t, "matrix_pendo2011_8_L_rows.txt")), 8092, 73, odmatrix.Flow{Origin: "001001", Destination: "001001", Count: 73}},
	} {
		if m := mustRead(t, want.job); len(m.Places) != want.places || m.Account.Kept != want.kept || !slices.Contains(m.Flows, want.flow) {
			t.Errorf("%s: %d places, account %+v, or no flow %v", name, len(m.Places), m.Account, want.flow)
		}
	}
}

func TestCleanTablesRaiseNoAlarm(t *testing.T) {
	for _, folder := range []string{"lombardy", "norway"} {
		if m := readClean(t, folder); len(m.Notes) > 0 {
			t.Errorf("%s: %q", folder, m.Notes)
		}
	}
	byAge := mustRead(t, tables(testenv.Shared(t, "data/lombardy/ages.csv")))
	same := func(a, b odmatrix.Place) bool { return a.ID == b.ID && a.Population == b.Population }
	if !slices.EqualFunc(byAge.Places, readClean(t, "lombardy").Places, same) {
		t.Error("the ages do not add up to the populations")
	}
}

func TestISTATsPopulationTableSaysThatItIsCutShort(t *testing.T) {
	m := mustRead(t, tables(published(t, "POSAS_2025_it_Comuni.csv")))
	if spellPlaces(m) != "028001=Abano Terme:20464" || m.Places[0].Columns["province"] != "Padova" || !strings.Contains(m.Notes[0], "cut short: Abbadia Cerreto") {
		t.Errorf("got %+v", m)
	}
}

func TestRegioneLombardiasOddZonesJoinTheCommunes(t *testing.T) {
	names, err := os.ReadFile(published(t, "lombardy_od2020_odd_zone_names.txt"))
	testenv.NoError(t, err)
	var rows []string
	for name := range strings.Lines(string(names)) {
		rows = append(rows, strings.TrimSpace(name)+",MILANO 1,7")
	}
	job := within(tables(published(t, "comuni-2011.csv"), write(t, t.TempDir(), "od", lombardyOD(rows...))), "region", "Lombardia")
	job.Aliases = write(t, t.TempDir(), "aliases", `from,to
CAPRIATE SAN GERVASO,Capriate San Gervasio
COSTA DI SERINA,Costa Serina
GRASSOBIO,Grassobbio
LONATO,Lonato del Garda
MORNICO LOSANNA,Mornico Losana
OLTRONA CON SAN MAMETTE,Oltrona di San Mamette
PARH,Parè
SAN MARTINO IN SCORTE BRUGNATELLA,San Martino in Strada
SOLBIATE COMASCO,Solbiate
TERRANUOVA DEI PASSERINI,Terranova dei Passerini
VALLIO,Vallio Terme
CERANO INTELVI,Cerano d'Intelvi
SANT'OMOBONO IMAGNA,Sant'Omobono Terme
`)
	m := mustRead(t, job)
	if m.Account.Kept != float64(3*len(rows)) || !slices.Contains(m.Flows, odmatrix.Flow{Origin: "013050+013060+013063+013205", Destination: "015146", Count: 3}) {
		t.Errorf("%d zones: %+v", len(rows), m.Account)
	}
}

func TestSpreadsTablesGiveNorway(t *testing.T) {
	got := mustRead(t, tables(testenv.Shared(t, "data/norway/spread-seiiar.csv"), testenv.Shared(t, "data/norway/spread-commuters.csv")))
	want := readClean(t, "norway")
	same := func(a, b odmatrix.Place) bool { return a.ID == b.ID && a.Population == b.Population }
	if !slices.EqualFunc(got.Places, want.Places, same) || len(got.Places) != 356 || got.Flows[1] != want.Flows[1] {
		t.Errorf("the places or the flows differ")
	}
	if oslo := map[string]float64{"S": 666749, "E": 0, "I": 10, "Ia": 0, "R": 0}; !reflect.DeepEqual(got.Places[0].Initial, oslo) {
		t.Errorf("Oslo starts as %v", got.Places[0].Initial)
	}
}
