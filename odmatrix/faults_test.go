package odmatrix_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/odmatrix"
)

// These tests hold inputs that would give a wrong network in silence. Where a message advises an option, a trial
// beside it follows that advice.

const fourTowns = "id,population\nDora,1000\nAlba,2000\nCima,3000\nBrio,4000\n"

func named(job odmatrix.Import, rolesAndColumns ...string) odmatrix.Import {
	job.Columns = map[string]string{}
	for i := 0; i < len(rolesAndColumns); i += 2 {
		job.Columns[rolesAndColumns[i]] = rolesAndColumns[i+1]
	}
	return job
}

func where(job odmatrix.Import, column string, values ...string) odmatrix.Import {
	job.Where = map[string][]string{column: values}
	return job
}

func nodesWhere(job odmatrix.Import, column string, values ...string) odmatrix.Import {
	job.NodesWhere = map[string][]string{column: values}
	return job
}

func counting(job odmatrix.Import, unit string) odmatrix.Import {
	job.Counts = unit
	return job
}

func excluding(job odmatrix.Import, place string) odmatrix.Import {
	job.Exclude = []string{place}
	return job
}

// manyPairs is a flows table without nodes, with the rows that cells gives for each of so many pairs.
func manyPairs(pairs int, cells func(a, b, c int) []string) odmatrix.Import {
	random := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	text.WriteString("from,to,group,n\n")
	for i := range pairs {
		for _, row := range cells(20+random.IntN(80), 20+random.IntN(80), 20+random.IntN(80)) {
			fmt.Fprintf(&text, "h%d,w%d,%s\n", i/300, i%300, row)
		}
	}
	return tables("", text.String())
}

// everyPair is a flows table among six places.
func everyPair(count func(home, work int) int) string {
	text := flowsHeader
	for home := range 6 {
		for work := range 6 {
			text += fmt.Sprintf("p%d,p%d,%d\n", home, work, count(home, work))
		}
	}
	return text
}

func rows(format string, counts ...any) []string {
	return strings.Fields(fmt.Sprintf(format, counts...))
}

func TestATotalIsKnownByItsValues(t *testing.T) {
	trials := map[string]trial{}
	for _, label := range []string{"Both sexes", "All", "men and women", "Total - Sex", "T", "Insgesamt", "Ensemble", "0", ""} {
		job := tables(fourTowns, "origin,destination,sex,count\nAlba,Brio,Men,60\nAlba,Brio,"+label+",100\nAlba,Brio,Women,40\n")
		trials[label+" refused"] = trial{Import: job, refusal: "keep the total with `where` 'sex=" + label + "'"}
		trials[label+" chosen"] = trial{Import: where(job, "sex", label), flows: "Alba>Brio:100"}
	}
	const refusal = `the rows with "x" are the sum of the others`
	trials["rounded"] = trial{Import: manyPairs(9, func(a, b, _ int) []string { return rows("a,%d b,%d x,%d", a/5*5, b/5*5, a+b) }), refusal: refusal}
	trials["split twice"] = trial{Import: manyPairs(9, func(a, b, _ int) []string { return rows("a,%d b,%d c,%d d,%d x,%d", a, b, a+9, b-9, a+b) }), refusal: refusal}
	trials["more pairs than the sample"] = trial{Import: manyPairs(70_000, func(a, b, _ int) []string { return rows("a,%d b,%d x,%d", a, b, a+b) }), refusal: refusal}
	trials["half on average"] = trial{Import: manyPairs(500, func(a, b, c int) []string { return rows("a,%d b,%d x,%d", a, b, 2*c) }), without: "sum"}
	trials["two sexes and a few unknown"] = trial{Import: manyPairs(50, func(a, _, _ int) []string { return rows("f,%d m,%d u,1", 10*a+9, 10*a) }), without: "sum"}
	someSummed := manyPairs(9, func(a, b, c int) []string { return rows("a,%d b,%d c,%d ab,%d", a, b, 5*c, a+b) })
	trials["a sum of some"] = trial{Import: someSummed, refusal: "keep the others with `where` 'group=a,b,c'"}
	trials["the others chosen"] = trial{Import: where(someSummed, "group", "a", "b", "c"), without: "group"}
	trials["ages that overlap"] = trial{Import: tables(fourTowns, "from,to,age,n\nAlba,Brio,15-64,90\nAlba,Brio,60+,7\n"), note: `"15-64" and "60+" overlap`}
	sexesThenAges := tables(fourTowns, "from,to,sex,age,n\nAlba,Brio,T,any,100\nAlba,Brio,M,any,60\nAlba,Brio,F,any,40\nAlba,Brio,T,young,30\nAlba,Brio,T,old,70\n")
	trials["sexes for all ages"] = trial{Import: sexesThenAges, refusal: "`where` 'sex=T'"}
	trials["ages for both sexes"] = trial{Import: where(sexesThenAges, "sex", "T"), refusal: "`where` 'age=any'"}
	trials["modes by chance"] = trial{
		Import: tables(fourTowns, "from,to,mode,n\nAlba,Brio,car,50\nAlba,Brio,bus,30\nAlba,Brio,train,20\n"), flows: "Alba>Brio:100", note: "may be the sum",
	}
	runTrials(t, trials)
}

func TestSeveralDatesAreKnownUnderAnyName(t *testing.T) {
	trials := map[string]trial{}
	for _, dates := range [][2]string{
		{"2019", "2020"}, {"2020-03-01", "2020-03-02"}, {"01/02/2020", "02/02/2020"}, {"2020Q1", "2020Q2"}, {"2020-W09", "2020-W10"}, {"202003", "202004"}, {"43891", "43892"}, {"Monday", "Tuesday"},
		{"enero", "febrero"}, {"2020-03-01 0800", "2020-03-02 0800"},
	} {
		job := tables(fourTowns, fmt.Sprintf("from,to,Stichtag,n\nAlba,Brio,%s,5\nAlba,Brio,%s,6\n", dates[0], dates[1]))
		trials[dates[0]] = trial{Import: job, note: "keep one with `where` 'Stichtag=" + dates[1] + "'"}
		trials[dates[0]+" chosen"] = trial{Import: where(job, "Stichtag", dates[1]), flows: "Alba>Brio:6", without: "periods"}
	}
	trials["periods in no known form"] = trial{Import: tables(fourTowns, "from,to,wave,n\nAlba,Brio,w1,5\nAlba,Brio,w2,6\n"), note: "keep one with `where` 'wave=w1'"}
	trials["modes are no periods"] = trial{Import: tables(fourTowns, "from,to,mode,km,n\nAlba,Brio,car,9,5\nAlba,Brio,bus,11,6\n"), flows: "Alba>Brio:11", without: "added up"}
	trials["a date for each pair"] = trial{Import: tables(fourTowns, "from,to,year,n\nAlba,Brio,2019,5\nBrio,Alba,2020,6\n"), without: "periods"}
	trials["before scaling is advised"] = trial{Import: tables(fourTowns, "from,to,Jahr,n\nDora,Brio,2019,600\nDora,Brio,2020,600\n"), refusal: "keep one with `where` 'Jahr=2020'"}
	runTrials(t, trials)
}

func TestAPlaceThatHoldsTheOthersIsNoticed(t *testing.T) {
	nation := tables("id,population\na,1210\nb,2320\nc,3430\nd,1540\nLand,8600\n", flowsHeader+"a,b,5\nLand,b,5\n")
	states := tables("id,level,population\nN,1,3531\na,2,1210\nb,2,2321\nS,1,4972\nc,2,3430\nd,2,1542\n")
	margins := tables("", ",a,b,Alle\na,1,20,21\nb,30,4,34\nAlle,31,24,55\n")
	runTrials(t, map[string]trial{
		"nearly the sum":   {Import: nation, note: "Land has about as many residents as all the other places together"},
		"excluded":         {Import: excluding(nation, "land"), flows: "a>b:5", places: "a=a:1210 b=b:2320 c=c:3430 d=d:1540", without: "together"},
		"a misspelt one":   {Import: excluding(nation, "Lant"), refusal: `did you mean "Land"?`},
		"states":           {Import: states, note: "2 places each have as many residents as the rows next to them together: N, S"},
		"counties chosen":  {Import: nodesWhere(states, "level", "2"), places: "a=a:1210 b=b:2321 c=c:3430 d=d:1542", without: "together"},
		"of three places":  {Import: tables("id,population\na,100\nb,200\nc,300\nAll,600\n"), note: "All has as many"},
		"continents too":   {Import: tables("id,population\nWorld,7.8e9\nAsia,4.6e9\nChina,1.4e9\n"), note: "more than live on Earth"},
		"a triangle":       {Import: tables("", flowsHeader+"a,b,7\na,c,7\nb,a,7\nb,c,7\nc,a,7\nc,b,7\n"), without: "sums"},
		"a hub":            {Import: tables("", flowsHeader+"a,b,50\na,c,50\nb,a,50\nb,c,50\n"), without: "sums"},
		"round numbers":    {Import: tables("id,population\na,1000\nb,2000\nc,3000\n"), without: "together"},
		"margins":          {Import: margins, note: "give `exclude` \"Alle\""},
		"margins excluded": {Import: excluding(margins, "Alle"), flows: "a>a:1 a>b:20 b>a:30 b>b:4", without: "total"},
	})
}

func TestSharesAndIDsAreNotTakenAsPeople(t *testing.T) {
	shares := tables(fourTowns, ",Alba,Brio\nAlba,0.8,0.2\nBrio,0.1,0.9\n")
	percent := tables(fourTowns, flowsHeader+"Alba,Alba,87.5\nAlba,Brio,12.5\nBrio,Alba,10\nBrio,Brio,90\n")
	runTrials(t, map[string]trial{
		"shares":                {Import: shares, refusal: "shares and not people; if they are shares of each home's residents, give `counts` shares"},
		"shares, declared":      {Import: counting(shares, "shares"), flows: "Alba>Alba:1600 Alba>Brio:400 Brio>Alba:400 Brio>Brio:3600"},
		"people after all":      {Import: counting(shares, "people"), flows: "Alba>Alba:0.8 Alba>Brio:0.2 Brio>Alba:0.1 Brio>Brio:0.9"},
		"percent":               {Import: percent, refusal: "give `counts` percent"},
		"percent, declared":     {Import: counting(percent, "percent"), flows: "Alba>Alba:1750 Alba>Brio:250 Brio>Alba:400 Brio>Brio:3600"},
		"with their signs":      {Import: tables(fourTowns, flowsHeader+"Alba,Brio,20%\n"), refusal: "is a percentage"},
		"whole percent":         {Import: tables(fourTowns, ",Alba,Brio\nAlba,80,20\nBrio,10,90\n"), note: "may be percentages"},
		"percent who leave":     {Import: tables(fourTowns+"Elba,5000\n", flowsHeader+"Alba,Brio,2.5\nBrio,Cima,4\nCima,Dora,7.1\nDora,Elba,3\nElba,Alba,12\n"), note: "may be percentages"},
		"the home's population": {Import: tables("", everyPair(func(home, _ int) int { return 1000 + 37*home })), note: "as its population would be"},
		"flows that vary":       {Import: tables("", everyPair(func(home, work int) int { return 10 + 3*home + work })), without: "as its population"},
		"a hundred each way":    {Import: tables(fourTowns, flowsHeader+"Alba,Brio,100\nBrio,Alba,100\n"), without: "percent"},
		"a rate by its name":    {Import: tables(fourTowns, "from,to,per_1000\nAlba,Brio,25\n"), note: "the name of a share"},
		"numbers of rows":       {Import: tables(fourTowns, "from,to,n\nAlba,Brio,1\nAlba,Cima,2\nAlba,Dora,3\nBrio,Alba,4\nBrio,Cima,5\n"), note: "numbers the rows"},
		"a count of rows":       {Import: named(tables("", "i,j,Fij,count\na,a,900,9\na,b,70,2\nb,a,50,1\n"), "origin", "i", "destination", "j"), note: `"Fij" has larger numbers`},
		"codes as people":       {Import: tables("id,name,n\n0101,A,101\n0102,B,102\n0205,C,205\n"), note: "repeats the codes"},
		"shares of residents":   {Import: tables("id,population\na,0.25\nb,0.75\n"), refusal: "shares and not people"},
		"an initial state":      {Import: tables("id,S,I,R\na,0.99,0.01,0\nb,1,0,0\n"), refusal: "shares and not people"},
		"halves rounded up":     {Import: tables(fourTowns, flowsHeader+"Alba,Brio,10.5\nBrio,Cima,10.5\n"), note: "the flows hold 21 commuters, and a run has 22"},
	})
}

func TestACodeMayBeInTwoColumns(t *testing.T) {
	counties := tables("", "State,County,State,County,Workers\n01,001,001,003,500\n02,001,001,003,40\n01,001,002,001,70\n")
	const want = "01001>01003:500 01001>02001:70 02001>01003:40"
	withoutZeros := tables("fips,population\n01011,900\n11001,900\n", "hs,hc,ws,wc,n\n1,11,11,1,5\n")
	nodes := tables("state,county,population\n01,001,10\n01,003,20\n02,001,30\n")
	runTrials(t, map[string]trial{
		"a repeated name": {Import: named(counties, "origin", "County", "destination", "4"), refusal: `2 columns are called "County" (numbers 2, 4)`},
		"half of it":      {Import: named(counties, "origin", "2", "destination", "4", "count", "5"), note: "give `origin_column` 1+2 and `destination_column` 3+4"},
		"joined":          {Import: named(counties, "origin", "1+2", "destination", "3+4"), flows: want},
		"zeros lost":      {Import: named(withoutZeros, "origin", "hs+hc", "destination", "ws+wc"), flows: "01011>11001:5"},
		"half in nodes":   {Import: named(nodes, "id", "county"), refusal: "give `id_column` 1+2"},
		"joined in nodes": {Import: named(nodes, "id", "1+2"), places: "01001=01001:10 01003=01003:20 02001=02001:30"},
		"names":           {Import: named(tables("state,county,population\nIowa,Lee,10\nOhio,Lee,20\n"), "id", "state+county"), places: "Iowa Lee=Iowa Lee:10 Ohio Lee=Ohio Lee:20"},
	})
}

func TestNodesMayBeSplitByAge(t *testing.T) {
	const want = "Alba=Alba:100 Brio=Brio:200"
	years := tables("id,Jahr,population\nAlba,2019,90\nAlba,2020,100\nBrio,2019,190\nBrio,2020,200\n")
	nestedBands := "id,age,population\n"
	for id, n := range map[string][3]int{"a": {900, 100, 30}, "b": {800, 97, 71}, "c": {1000, 230, 20}, "d": {700, 90, 60}, "e": {1100, 310, 90}} {
		nestedBands += fmt.Sprintf("%[1]s,0-59,%[2]d\n%[1]s,60-79,%[3]d\n%[1]s,80+,%[4]d\n%[1]s,60+,%[5]d\n", id, n[0], n[1], n[2], n[1]+n[2])
	}
	quarters := tables("id,quartiere,population\nAlba,north,40\nAlba,south,60\nBrio,north,200\n")
	runTrials(t, map[string]trial{
		"rows":             {Import: tables("id,age,population\nAlba,young,40\nAlba,old,60\nBrio,young,90\nBrio,old,110\n"), places: want, note: "added up the rows"},
		"bands by value":   {Import: tables("id,classe,population\nAlba,0-39,40\nBrio,0-39,90\nAlba,40+,60\nBrio,40+,110\n"), places: want},
		"columns":          {Import: tables("id,0-19,20-64,65+\nAlba,20,60,20\nBrio,50,100,50\n"), places: want, note: "columns of ages"},
		"open at each end": {Import: tables("id,under 5,5-64 Jahre,>64 years\nAlba,20,60,20\nBrio,50,100,50\n"), places: want, note: "columns of ages"},
		"with their total": {Import: tables("id,age,population\nAlba,0-39,40\nAlba,40+,60\nAlba,999,100\nBrio,0-39,90\nBrio,40+,110\nBrio,999,200\n"), places: want, note: `"999"`},
		"ages and sexes": {
			Import: tables("id,sex,age,population\nAlba,T,0-39,40\nAlba,T,40+,60\nAlba,M,0-39,15\nAlba,M,40+,30\nAlba,F,0-39,25\nAlba,F,40+,30\n"), places: "Alba=Alba:100",
		},
		"a band that is half":  {Import: tables("id,age,population\nAlba,0-19,20\nAlba,20-64,50\nAlba,65+,30\n"), places: "Alba=Alba:100", without: "sum"},
		"adults that are half": {Import: tables("id,age,population\nAlba,child,20\nAlba,adult,50\nAlba,old,30\n"), places: "Alba=Alba:100", note: "may be the sum"},
		"a village is no age":  {Import: tables("id,village,population\nAlba,x,20\nAlba,y,50\n"), refusal: "`sum_rows`"},
		"a band missing":       {Import: tables("id,age,population\nAlba,0-39,40\nAlba,40+,60\nBrio,40+,110\n"), note: "Brio has 1 row, and other places have 2"},
		"bands overlap":        {Import: tables("id,age,population\nAlba,0-39,40\nAlba,40+,60\nAlba,65+,25\n"), refusal: "overlap"},
		"a band of two bands":  {Import: tables(nestedBands), places: "a=a:1030 b=b:968 c=c:1250 d=d:850 e=e:1500", note: "left out the rows with 60+"},
		"men and women":        {Import: tables("id,men,women\nAlba,40,60\n"), refusal: "adds up several as in men+women"},
		"both added up":        {Import: named(tables("id,men,women\nAlba,40,60\n"), "population", "men+women"), places: "Alba=Alba:100"},
		"a row twice":          {Import: tables("id,age,population\nAlba,young,40\nAlba,old,60\nAlba,old,60\n"), refusal: `"Alba" is also on line 3`},
		"years":                {Import: years, refusal: "keep one with `nodes_where` 'Jahr=2020'"},
		"a year chosen":        {Import: nodesWhere(years, "jahr", "2020"), places: want},
		"other rows":           {Import: quarters, refusal: "add up a place's rows with `sum_rows`"},
		"summed as asked":      {Import: with(quarters, func(j *odmatrix.Import) { j.SumRows = true }), places: want},
	})
}

func TestPlacesMayBeKnownByTheirRows(t *testing.T) {
	const matrix = "0 4.0e+01 0 0\n0 0 3.0e+01 0\n0 0 0 7\n8 0 0 0\n"
	const want = "Alba>Cima:30 Brio>Dora:8 Cima>Brio:7 Dora>Alba:40"
	numbered := func(job odmatrix.Import, first string) odmatrix.Import {
		job.RowNumbers = first
		return job
	}
	idsFromOne := tables("id,population\n1,100\n2,100\n3,100\n", flowsHeader+"0,1,5\n1,2,6\n")
	runTrials(t, map[string]trial{
		"no labels":            {Import: tables(fourTowns, matrix), flows: want, note: "in the order of the nodes table"},
		"three by three":       {Import: tables("id,population\nc,90\nb,90\na,90\n", "0,5,0\n0,0,6\n7,0,0\n"), flows: "a>c:7 b>a:6 c>b:5"},
		"no nodes":             {Import: tables("", matrix), refusal: "a matrix of 4 places without labels"},
		"too many nodes":       {Import: tables(fourTowns+"Elba,5\n", matrix), refusal: "a matrix of 4 places without labels, and"},
		"named all the same":   {Import: named(tables("", matrix), "origin", "1", "destination", "2", "count", "3"), refusal: "a square matrix without labels"},
		"labels above only":    {Import: tables(fourTowns, "Brio,Alba\n0,5\n6,0\n"), flows: "Alba>Brio:6 Brio>Alba:5"},
		"codes above only":     {Import: tables("id,population\n11,90\n12,90\n", "12,11\n0,5\n6,0\n"), flows: "11>12:6 12>11:5"},
		"labels beside only":   {Import: tables(fourTowns, "Dora,0,40,0,0\nAlba,0,0,30,0\nCima,0,0,0,7\nBrio,8,0,0,0\n"), flows: want},
		"pandas":               {Import: tables(fourTowns, ",0,1,2,3\n0,0,40,0,0\n1,0,0,30,0\n2,0,0,0,7\n3,8,0,0,0\n"), flows: want},
		"R":                    {Import: tables(fourTowns, "V1 V2 V3 V4\n"+matrix), flows: want},
		"indices from 0":       {Import: tables(fourTowns, flowsHeader+"0,1,40\n1,2,30\n2,3,7\n3,0,8\n"), flows: want, note: "as numbers of the nodes table's rows"},
		"indices from 1":       {Import: tables(fourTowns, flowsHeader+"1,2,40\n2,3,30\n3,4,7\n4,1,8\n"), flows: want},
		"from either":          {Import: tables(fourTowns, flowsHeader+"1,2,40\n2,3,30\n"), refusal: "0 or 1, with `row_numbers`"},
		"indices like ids":     {Import: idsFromOne, refusal: "give `row_numbers` 0"},
		"indices, declared":    {Import: numbered(idsFromOne, "0"), flows: "1>2:5 2>3:6"},
		"an index column":      {Import: tables(",population,lat,lon\nAlba,90,45,9\nBrio,90,45,9\n", ",from,to,workers\n0,Alba,Brio,5\n"), flows: "Alba>Brio:5"},
		"ids in another place": {Import: tables("id,nuts,population\n1,ITC4,90\n2,ITC1,90\n", flowsHeader+"ITC4,ITC1,5\n"), refusal: "its column \"nuts\", so give that with `id_column`"},
		"a long table":         {Import: tables("", "code_a,name_a,code_b,name_b,workers\n01,Alba,02,Brio,40\n02,Brio,01,Alba,15\n"), refusal: "no origin column"},
	})
}

func TestNodesMayBeJSON(t *testing.T) {
	const flows = flowsHeader + "A,B,5\n"
	const nodeLink = `{"nodes": [{"id": "A", "population": 100}, {"id": "B", "population": 200}], "links": [{"source": "A", "target": "B", "value": 5}]}`
	const features = `{"type": "FeatureCollection", "features": [
		{"type": "Feature", "id": "A", "properties": {"population": 100}, "geometry": null},
		{"type": "Feature", "id": "B", "properties": {"population": 200}, "geometry": null}]}`
	trials := map[string]trial{}
	for name, job := range map[string]odmatrix.Import{
		"records":   tables(`[{"id":"A","population":100},{"id":"B","population":200}]`, flows),
		"by id":     tables(`{"A": 100, "B": 200}`, `{"A": {"B": 5}, "B": {"A": 0}}`),
		"features":  tables(features, "[[0, 5], [0, 0]]"),
		"node-link": tables(nodeLink, nodeLink),
	} {
		trials[name] = trial{Import: job, flows: "A>B:5", places: "A=A:100 B=B:200"}
	}
	runTrials(t, trials)
}

func TestNamesInMessagesCannotSteerTheTerminal(t *testing.T) {
	const nodes = "id,name,population\na,\x1b[31mRED\x07,10\nb,B,10\n"
	runTrials(t, map[string]trial{
		"an error":  {Import: tables(nodes, flowsHeader+"a,b,50\n"), refusal: " [31mRED  (a) has 10 residents"},
		"a warning": {Import: with(tables(nodes, flowsHeader+"a,b,50\n"), func(j *odmatrix.Import) { j.ScaleFlows = true }), note: "RED", without: "\x1b"},
	})
}
