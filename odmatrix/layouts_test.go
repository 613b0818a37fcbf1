package odmatrix_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/odmatrix"
)

// These tables are made up, in their publishers' layouts.
const (
	squareTable = "home,Cantù,Milano,Total\nCantù,,50,50\nMilano,7,-,7\nTotal,7,50,57\n"
	census2011  = `S 1 013 041  1 1 2 015 146 000 +  + + 0000010.00 0000000010
S 1 013 041  2 2 2 015 146 000 +  + + 0000030.00 0000000030
S 2 013 041  2 2 1 013 041 000 +  + +         ND 0000000004
S 1 013 041  2 2 3 000 000 241 +  + + 0000002.00 0000000002
L 1 013 041  1 1 2 015 146 000 01 1 3 0000010.00         ND
L 1 013 041  2 2 2 015 146 000 01 2 3 0000012.50         ND
L 1 013 041  2 2 2 015 146 000 07 4 3 0000017.25         ND
`
	census2021      = "Prov_res\tProcom_res\tProv_lav\tProcom_lav\tPendolari\n013\t013041\t015\t015146\t30\n"
	istatPopulation = `"Popolazione residente"
"Codice comune";"Comune";"Età";"Totale maschi";"Totale femmine";"Totale"
"013041";"Cantù";0;1;2;3
"013041";"Cantù";999;900;1100;2000
"015146";"Milano";0;5;5;10
"015146";"Milano";999;4000;5000;9000
"075096";"Castro";999;200;200;400
"016065";"Castro";999;100;200;300
`
)

// lombardyOD gives each "origin,destination,hours" 1 trip to work by car, 2 to study by rail and 4 home by bus.
func lombardyOD(rows ...string) string {
	text := "PROV_ORIG,ZONA_ORIG,PROV_DEST,ZONA_DEST,FASCIA_ORARIA"
	trips := ""
	for purpose := range strings.FieldsSeq("LAV STU OCC AFF RIT") {
		for mode := range strings.FieldsSeq("COND PAX MOTO FERRO GOMMA BICI PIEDI ALTRO") {
			text += "," + purpose + "_" + mode
			trips += fmt.Sprintf(",%.2f", map[string]float64{"LAVCOND": 1, "STUFERRO": 2, "RITGOMMA": 4}[purpose+mode])
		}
	}
	for _, row := range rows {
		text += "\nMI," + strings.Replace(row, ",", ",MI,", 1) + trips
	}
	return text
}

func filtered(job odmatrix.Import, purposes, modes, hours string) odmatrix.Import {
	job.Purposes = strings.Fields(purposes)
	job.Modes = strings.Fields(modes)
	job.Hours = hours
	return job
}

func within(job odmatrix.Import, column string, values ...string) odmatrix.Import {
	job.Area = map[string][]string{column: values}
	return job
}

func TestUsualLayoutsNeedNoOptions(t *testing.T) {
	runTrials(t, map[string]trial{
		"spread":          {Import: tables("location_code,S,E,I,Ia,R\na,90,0,10,0,0\nb,50,0,0,0,0\n", "\"from\",\"to\",\"n\"\n\"a\",\"b\",2.5\n"), flows: "a>b:2.5", places: "a=a:100 b=b:50"},
		"flepiMoP":        {Import: tables("USPS,subpop,population\nAL,01000,90\nAK,02000,50\n", "ori,dest,amount\n01000,02000,8\n"), flows: "01000>02000:8"},
		"Italian":         {Import: tables("Codice;Comune;Abitanti\n1;Lu;90\n2;Re;50\n", "Destinazione;Origine;Pendolari\n2;1;8,5\n"), flows: "1>2:8.5", places: "1=Lu:90 2=Re:50"},
		"a third column":  {Import: tables(towns, "from,to,workers\nCantù,Milano,8\n"), flows: "013041>015146:8", note: `"workers" for the count`},
		"a square matrix": {Import: tables(towns, squareTable), flows: "013041>015146:50 015146>013041:7", note: "rows are homes"},
		"one of codes":    {Import: tables(towns, ",13041,15146\n13041,0,50\n15146,7,0\n"), flows: "013041>015146:50 015146>013041:7"},
		"ISTAT's people":  {Import: tables(istatPopulation), places: "013041=Cantù:2000 015146=Milano:9000 016065=Castro:300 075096=Castro:400"},
	})
}

func TestISTATsMatricesCountEachPersonOnce(t *testing.T) {
	old := tables(towns, census2011)
	recent := tables(towns, census2021, strings.NewReplacer("_lav", "_stu", "\t30", "\t12").Replace(census2021))
	runTrials(t, map[string]trial{
		"2011":            {Import: old, flows: "013041>013041:4 013041>015146:40", note: "from its S rows"},
		"2011 by purpose": {Import: filtered(old, "study", "", ""), flows: "013041>015146:10"},
		"2011 by mode":    {Import: filtered(old, "", "public", ""), flows: "013041>015146:22.5", note: "from its L rows"},
		"2011 by all":     {Import: filtered(old, "work", "train 07", "7:15-9:15"), flows: "013041>015146:12.5"},
		"a band cut":      {Import: filtered(old, "", "", "7-9"), refusal: "cut the table's band 0:00-7:15 in two"},
		"a misspelt mode": {Import: filtered(old, "", "trian", ""), refusal: `no row has the mode "trian"; did you mean "train"?`},
		"2021":            {Import: recent, flows: "013041>015146:42"},
		"2021 by purpose": {Import: filtered(recent, "study", "", ""), flows: "013041>015146:12"},
		"2021 by mode":    {Import: filtered(recent, "", "train", ""), refusal: "the table does not tell the mode"},
	})
	m, err := read(t, old)
	testenv.NoError(t, err)
	if want := []odmatrix.Share{{Purpose: "study", Mode: "train", People: 10}, {Purpose: "work", Mode: "driver", People: 17.25}, {Purpose: "work", Mode: "train", People: 12.5}}; !reflect.DeepEqual(m.Shares, want) || m.Account.Filtered["abroad"] != 2 {
		t.Errorf("shares %v, account %+v", m.Shares, m.Account)
	}
}

func TestRegioneLombardiasZonesBecomeCommunes(t *testing.T) {
	job := tables(towns, lombardyOD("CANTU',MILANO 1,07:00-07:59", "CANTU',MILANO 16,23:00-23:59", "MILANO 2,MILANO 3,08:00-08:59"))
	abroad := tables(towns, lombardyOD("SVIZZERA,MILANO 1,07:00-07:59"))
	runTrials(t, map[string]trial{
		"no trips home":    {Import: job, flows: "013041>015146:6 015146>015146:3", note: "but the trip home"},
		"unless asked":     {Import: filtered(job, "RIT work", "", ""), flows: "013041>015146:10 015146>015146:5"},
		"public transport": {Import: filtered(job, "", "public", ""), flows: "013041>015146:4 015146>015146:2"},
		"hours":            {Import: filtered(job, "", "", "6-8"), flows: "013041>015146:3"},
		"past midnight":    {Import: filtered(job, "", "", "22-8"), flows: "013041>015146:6"},
		"a zone of two":    {Import: tables(towns, lombardyOD("AGLIE' - CANTU',MILANO 1,7", "MILANO 1,CANTU',7")), flows: "001001+013041>015146:3 015146>001001+013041:3"},
		"a dash in a name": {Import: tables("id,name,population\n1,Rodengo-Saiano,9\n2,Lu,9\n3,Re,9\n", lombardyOD("LU - RODENGO - SAIANO,RE,7")), places: "1+2=Rodengo-Saiano + Lu:18 3=Re:9"},
		"a name settled by the area": {
			Import: within(tables(istatPopulation, lombardyOD("CASTRO,MILANO 1,7")), "region", "lombardia"), flows: "016065>015146:3",
		},
		"no invented people": {Import: abroad, refusal: `"SVIZZERA" (3;`},
		"unless told":        {Import: with(abroad, func(j *odmatrix.Import) { j.DefaultPopulation = 1500 }), flows: "SVIZZERA>015146:3", note: "gave 1500 residents"},
	})
	m, err := read(t, filtered(job, "", "car", "6-9"))
	testenv.NoError(t, err)
	if want := map[string]float64{"purpose": 12, "mode": 6, "hour": 1}; !reflect.DeepEqual(m.Account.Filtered, want) || !reflect.DeepEqual(m.Shares, []odmatrix.Share{{Purpose: "work", Mode: "driver", People: 2}}) {
		t.Errorf("shares %v, account %+v", m.Shares, m.Account)
	}
}

func TestAnyLongTableIsReadByItsColumns(t *testing.T) {
	job := tables(towns, "Job,Lives,Year,How,Leaves,Men\n015146 Milan,013041 Cantu,2017,bus,7:30,5\n,001001 Aglie,2017,car,9:10,3\n,001001 Aglie,2018,car,7:00,4\n")
	job.Columns = map[string]string{"origin": "lives", "destination": "1", "count": "Men", "mode": "how", "hour": "leaves"}
	filled := with(job, func(j *odmatrix.Import) { j.FillDown = true })
	runTrials(t, map[string]trial{
		"blanks":        {Import: job, refusal: "flows0:3: column \"Job\": the cell names no place"},
		"filled down":   {Import: filled, flows: "001001>015146:7 013041>015146:5", note: "by the code before the name"},
		"mode and hour": {Import: filtered(filled, "", "CAR", "6-9"), flows: "001001>015146:4"},
		"where":         {Import: with(filled, func(j *odmatrix.Import) { j.Where = map[string][]string{"year": {"2017"}} }), flows: "001001>015146:3 013041>015146:5"},
		"no nodes":      {Import: with(filled, func(j *odmatrix.Import) { j.Nodes = "" }), places: "001001=Aglie:NaN 013041=Cantu:NaN 015146=Milan:NaN"},
		"one column for two": {
			Import: with(job, func(j *odmatrix.Import) { j.Columns = map[string]string{"origin": "1", "destination": "job"} }), refusal: `"Job" is both the origin and the destination`,
		},
		"a wrong name": {Import: with(job, func(j *odmatrix.Import) { j.Columns = map[string]string{"origin": "live"} }), refusal: `no column "live"; did you mean "Lives"?`},
	})
}

func TestNobodyIsCountedTwiceInSilence(t *testing.T) {
	job := tables(towns, "from,to,mode,sex,n\nCantù,Milano,bus,Total,5\nCantù,Milano,bus,men,2\nCantù,Milano,bus,women,3\n")
	modes := tables(towns, "from,to,mode,n\nCantù,Milano,bus,2\nCantù,Milano,car,3\nCantù,Milano,TOTALE,5\n")
	runTrials(t, map[string]trial{
		"a total and its parts": {Import: job, refusal: `flows0:3: column "sex": "men" here and "Total" on line 2 would count people twice`},
		"the total chosen":      {Import: with(job, func(j *odmatrix.Import) { j.Where = map[string][]string{"sex": {"total"}} }), flows: "013041>015146:5"},
		"a total of modes":      {Import: modes, refusal: `flows0:4: column "mode"`},
		"a mode chosen":         {Import: filtered(modes, "", "car", ""), flows: "013041>015146:3"},
		"only totals":           {Import: tables(towns, "from,to,sex,n\nCantù,Milano,Total,5\nMilano,Cantù,TOTAL,2\n"), flows: "013041>015146:5 015146>013041:2"},
		"two years": {
			Import: tables(towns, "from,to,Year,n\nCantù,Milano,2017,5\nCantù,Milano,2018,6\n"), flows: "013041>015146:11", note: `flows0:3: added up several periods of the column "Year"`,
		},
	})
}

func TestPlacesAreChosenMergedAndMatched(t *testing.T) {
	job := tables(istatPopulation, flowsHeader+"013041,015146,50\n016065,015146,5\n075096,015146,1\n015146,075096,2\n")
	aliased := func(aliases string) odmatrix.Import {
		return with(tables(towns, flowsHeader+"Brianza,Milan,5\n"), func(j *odmatrix.Import) { j.Aliases = "from,to\nMILAN,Milano\n" + aliases })
	}
	runTrials(t, map[string]trial{
		"an area":       {Import: within(job, "Province", "Como", "Milano"), flows: "013041>015146:50", places: "013041=Cantù:2000 015146=Milano:9000"},
		"a wrong area":  {Import: within(job, "region", "Lombardy"), refusal: `did you mean "Lombardia"?`},
		"by a column":   {Import: with(job, func(j *odmatrix.Import) { j.By = "region" }), flows: "Lombardia>Lombardia:55 Lombardia>Puglia:2 Puglia>Lombardia:1", places: "Lombardia=Lombardia:11300 Puglia=Puglia:400"},
		"by no column":  {Import: with(job, func(j *odmatrix.Import) { j.By = "regione" }), refusal: `did you mean "region"?`},
		"aliases":       {Import: aliased("Brianza,13041\n"), flows: "013041>015146:5"},
		"one for two":   {Import: aliased("Brianza,13041\nBrianza,016065\n"), flows: "013041+016065>015146:5"},
		"a wrong alias": {Import: aliased("Brianza,Castro\n"), refusal: `aliases:3: column "to": "Castro" matches 2 places`},
	})
	m, err := read(t, with(tables("id,area,population,lat,lon\na,x,300,40,8\nb,x,100,44,12\n"), func(j *odmatrix.Import) { j.By = "area" }))
	if err != nil || m.Places[0].Lat != 41 || m.Places[0].Lon != 9 {
		t.Errorf("the centre of population is wrong: %+v, %v", m, err)
	}
}
