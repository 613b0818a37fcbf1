package od

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/odmatrix"
)

// MostCategories bounds the purposes and modes that are shown. shares.csv has them all.
const MostCategories = 20

func people[N int | float64](n N) string { return text.Count(float64(n)) }

func percent(part, whole float64) string { return text.Percent(part / whole) }

// Sentences say what the network is.
func (s *Summary) Sentences() []string {
	size := text.Plural(s.Places, "place")
	if s.Population != nil {
		size += " with " + people(*s.Population) + " residents"
	}
	commuting := fmt.Sprintf("%s people commute on %s", people(s.Commuters), text.Plural(s.Links, "link"))
	if s.Population != nil && s.Commuters > 0 {
		commuting += fmt.Sprintf(", which is %s of residents", percent(float64(s.Commuters), *s.Population))
	}
	if s.MeanKm > 0 {
		commuting += fmt.Sprintf(", over %.1f km on average", s.MeanKm)
	}
	words := []string{"The network has " + size + ".", commuting + "."}
	if s.CommutersRead > 0 && people(s.CommutersRead) != people(s.Commuters) {
		words = append(words, "That is the "+people(s.CommutersRead)+" in the flows, rounded home by home to whole people.")
	}
	if s.Within > 0 {
		words = append(words, people(s.Within)+" more travel within their own place, and are on no link.")
	}
	if len(s.Components) == 1 && s.Places > 1 {
		words = append(words, "All places are connected.")
	} else if s.Places > 1 {
		words = append(words, fmt.Sprintf("The places fall into %s connected components, and the largest has %s.", people(len(s.Components)), text.Plural(s.Components[0], "place")))
	}
	switch {
	case s.Model != nil:
		words = append(words, fmt.Sprintf("The flows are modelled, by the %s law.", s.Model.Law))
	case s.Modelled && s.Credit == "":
		words = append(words, "The flows are modelled.")
	}
	return words
}

// Listing is a small table, for the terminal and the report alike. Its first row is its header.
type Listing [][]string

// AccountListing tells what became of the people read.
func (s *Summary) AccountListing() Listing {
	a := s.Account
	if a == nil || a.Read == 0 {
		return nil
	}
	rows := Listing{{"In the flows tables", "people", "share"}}
	add := func(fate string, n float64) { rows = append(rows, []string{fate, people(n), percent(n, a.Read)}) }
	add("read", a.Read)
	add("kept", a.Kept)
	for _, reason := range slices.Sorted(maps.Keys(a.Filtered)) {
		add("filtered: "+reason, a.Filtered[reason])
	}
	add("unmatched", a.Unmatched)
	if a.Scaled > 0 {
		add("scaled away", a.Scaled)
	}
	return rows
}

func shareListing(title string, shares []odmatrix.Share) Listing {
	rows := Listing{{title, "people", "share"}}
	total := PeopleIn(shares)
	for _, share := range shares[:min(len(shares), MostCategories)] {
		rows = append(rows, []string{Category(share), people(share.People), percent(share.People, total)})
	}
	return rows
}

// ModesByPurpose has each mode's share within each purpose.
func (s *Summary) ModesByPurpose() Listing {
	if len(s.ByPurpose) < 2 || len(s.ByMode) < 2 || max(len(s.ByPurpose), len(s.ByMode)) > MostCategories {
		return nil
	}
	cells := map[[2]string]float64{}
	for _, share := range s.Shares {
		cells[[2]string{share.Purpose, share.Mode}] = share.People
	}
	rows := Listing{{"Mode within each purpose"}}
	for _, purpose := range s.ByPurpose {
		rows[0] = append(rows[0], Category(purpose))
	}
	for _, mode := range s.ByMode {
		row := []string{Category(mode)}
		for _, purpose := range s.ByPurpose {
			row = append(row, percent(cells[[2]string{purpose.Purpose, mode.Mode}], purpose.People))
		}
		rows = append(rows, row)
	}
	return rows
}

func (s *Summary) busiestListing() Listing {
	rows := Listing{{"Busiest links", "commuters"}}
	for _, link := range s.Busiest {
		rows = append(rows, []string{link.OriginName + " → " + link.DestinationName, people(link.Count)})
	}
	return rows
}

func (s *Summary) nearestListing() Listing {
	rows := Listing{{"Nearest to " + strings.Join(s.From, ", "), "effective distance"}}
	for _, place := range s.Nearest {
		rows = append(rows, []string{place.Name, fmt.Sprintf("%.2f", place.Distance)})
	}
	return rows
}

// CoefficientListing has the coefficients of a generated network.
func (s *Summary) CoefficientListing() Listing {
	if s.Model == nil {
		return nil
	}
	rows := Listing{{"Coefficient", "value"}}
	for _, c := range coefficientsOf(s.Model) {
		rows = append(rows, []string{c.Name, fmt.Sprintf("%.5g", *c.Value)})
	}
	return rows
}

// FitListing compares a fitted law with the matrix to which it was fitted.
func (s *Summary) FitListing() Listing {
	if s.Fit == nil {
		return nil
	}
	observed := s.Fit.Observed
	modelled := s.Fit.Modelled
	return Listing{
		{"On the fitted matrix", "observed", "modelled"},
		{"commuters", people(observed.Commuters), people(modelled.Commuters)},
		{"links", people(observed.Links), people(modelled.Links)},
		{"mean distance, km", fmt.Sprintf("%.1f", observed.MeanKm), fmt.Sprintf("%.1f", modelled.MeanKm)},
		{"commuters in common", "", percent(s.Fit.Overlap, 1)},
	}
}

// PrintMade writes how a network was imported or generated.
func (s *Summary) PrintMade(w io.Writer) {
	s.print(w, s.AccountListing(), s.CoefficientListing(), s.FitListing())
}

// Print writes the survey.
func (s *Summary) Print(w io.Writer) {
	var account Listing
	if s.Account != nil && s.Account.Kept != s.Account.Read {
		account = s.AccountListing()
	}
	s.print(w, account, shareListing("Purpose", s.ByPurpose), shareListing("Mode", s.ByMode), s.ModesByPurpose(), s.busiestListing(), s.nearestListing())
}

func (s *Summary) print(w io.Writer, listings ...Listing) {
	fmt.Fprintln(w, strings.Join(s.Sentences(), "\n"))
	if s.Credit != "" {
		fmt.Fprintln(w, s.Credit)
	}
	for _, rows := range listings {
		if len(rows) < 2 {
			continue
		}
		fmt.Fprintln(w)
		width := 0
		for _, row := range rows {
			for i, cell := range row {
				row[i] = text.Printable(cell)
			}
			width = max(width, len([]rune(row[0])))
		}
		table := tabwriter.NewWriter(w, 0, 0, 0, ' ', tabwriter.AlignRight)
		for _, row := range rows {
			fmt.Fprintf(table, "%-*s\t  %s\t\n", width, row[0], strings.Join(row[1:], "\t  "))
		}
		_ = table.Flush() // w keeps the error
	}
}
