package trees

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/results/checkpoint"
	"github.com/pendolo/pendolo/internal/text"
)

// NodeLevel is the level of the rows whose place is a single one.
const NodeLevel = "node"

// decimals are those of the shares and means in the tables.
const decimals = 6

// Setup is what the tables need to know of an ensemble, besides its trees.
type Setup struct {
	Days, StepsPerDay int
	// Dates are those of days 0 to Days, or nil.
	Dates        []time.Time
	Compartments []string
	// Ages is nil without age groups.
	Ages []string
	// Places divides people by their place, under its id. Groups is the ensemble's grouping, or Places again.
	Places []string
	Groups Division
}

// Division divides people into areas by their homes.
type Division struct {
	// Level is the column that the areas come from, or NodeLevel.
	Level string
	Names []string
	// Of gives each place's index in Names.
	Of []int
}

// ByPlace returns the division in which each of some places is an area.
func ByPlace(ids []string) Division {
	d := Division{Level: NodeLevel, Names: ids, Of: make([]int, len(ids))}
	for i := range d.Of {
		d.Of[i] = i
	}
	return d
}

// Summary holds the headline results of the trees.
type Summary struct {
	// Infections counts those of all the trees, with the introduced cases.
	Infections int64 `json:"infections"`
	// Level is that of the imports, and Imported the share of all infections that crossed a border at that level.
	Level    string        `json:"level"`
	Imported stats.AsValue `json:"imported_share"`
	// Course is nil if the last day cuts off too many cases for any figure.
	Course *Course `json:"course"`
}

// Files lists those that [Tabulate] writes.
func Files(format results.Format) []string {
	return []string{format.File("trees"), "seeding.csv", "imports.csv", "sources.csv", "cohorts.csv", "generation-times.csv", "offspring.csv"}
}

// Tabulate writes the tables of the trees in a whole checkpoint.
func Tabulate(ctx context.Context, console command.Console, folder *results.Folder, journal *checkpoint.Journal, s *Setup) (*Summary, error) {
	runs := journal.Count()
	bar := console.Progress("Trees", runs)
	defer bar.Close()
	seedings := []*seeding{newSeeding(ByPlace(s.Places))}
	if s.Groups.Level != NodeLevel {
		seedings = append(seedings, newSeeding(s.Groups))
	}
	imports := newImports(s.Groups)
	cohorts := make(cohorts, s.Days+1)
	cases := &caseWriter{Setup: s}
	err := folder.WriteBigTable("trees", cases.header(), func(table *results.Table) error {
		var tree []infection
		for run := range runs {
			record, err := journal.Record(run)
			if err == nil {
				tree, err = s.read(record, tree)
			}
			if err = errors.Join(err, ctx.Err(), table.Err()); err != nil {
				return err
			}
			offspring := countOffspring(tree)
			cases.write(table, run, tree, offspring)
			for _, seeding := range seedings {
				seeding.add(tree)
			}
			imports.add(tree)
			cohorts.add(tree, offspring)
			bar.Add(1)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	course, err := cohorts.write(folder, s)
	summary := &Summary{Infections: cases.written, Level: s.Groups.Level, Course: course}
	summary.Imported.Interval = imports.total.interval(runs)
	return summary, errors.Join(err, writeSeeding(folder, seedings, runs), imports.write(folder, runs))
}

// Print writes the summary for a terminal.
func (s *Summary) Print(w io.Writer) {
	fmt.Fprintln(w)
	for _, sentence := range s.Sentences() {
		fmt.Fprintln(w, sentence)
	}
}

// Area names the areas of the imports, such as "province".
func (s *Summary) Area() string {
	if s.Level == NodeLevel {
		return "place"
	}
	return s.Level
}

// Sentences puts the summary into words.
func (s *Summary) Sentences() []string {
	first := fmt.Sprintf("The transmission trees hold %s infections.", text.Count(float64(s.Infections)))
	if s.Imported.Estimate > 0 {
		first += fmt.Sprintf(" In %s, the infector lives in another %s.", s.Imported.Spell(text.Percent), s.Area())
	}
	c := s.Course
	if c == nil {
		return []string{first, "Too few cases have run their course to give generation times or offspring. Simulate more days for those."}
	}
	second := fmt.Sprintf("The %s infected by day %d infected %s each",
		text.Plural(int(c.Cases), "case"), c.LastDay, text.Significant(c.Offspring, 3))
	if c.GenerationTime != nil {
		second += fmt.Sprintf(", after a mean generation time of %s days", text.Tenths(*c.GenerationTime))
	}
	second += "."
	if c.CutShort() {
		second += fmt.Sprintf(" These figures are somewhat too low, as %s of those cases are still infected: simulate more days to see their whole course.",
			text.Percent(1-c.Finished))
	}
	return []string{first, second}
}
