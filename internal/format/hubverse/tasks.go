// Package hubverse writes what a forecasting hub asks for in its hub-config/tasks.json, in the hubverse's format.
//
// [Read] reads that file (tasks.go). [Hub.Plan] chooses the round and dates its horizons (round.go), and matches a
// model's places and measures to the hub's locations and targets (match.go). The caller fills the resulting
// [Submission] with quantiles, and [Submission.Check] holds them against the file before they are written.
package hubverse

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strconv"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
)

// maxBytes limits the file. Real ones have under a megabyte.
const maxBytes = 32 << 20

// Hub is a hub's tasks.json.
type Hub struct {
	Path   string  `json:"-"`
	Rounds []round `json:"rounds"`
}

// round is one round or, if its id comes from a column, all those that ask for the same.
type round struct {
	IDIsColumn bool   `json:"round_id_from_variable"`
	ID         string `json:"round_id"`
	Tasks      []task `json:"model_tasks"`
}

// task allows every combination of the values of its columns.
type task struct {
	Columns map[string]values     `json:"task_ids"`
	Outputs map[string]outputType `json:"output_type"`
	Targets []target              `json:"target_metadata"`
}

type outputType struct {
	IDs values `json:"output_type_id"`
	// IsRequired came with version 4 of the schema. Before it, a type was required if any of its ids was.
	IsRequired *bool `json:"is_required"`
	Samples    struct {
		IsRequired bool `json:"is_required"`
	} `json:"output_type_id_params"`
	Value struct {
		Type    string   `json:"type"`
		Minimum *float64 `json:"minimum"`
		Maximum *float64 `json:"maximum"`
	} `json:"value"`
}

func (o outputType) required() bool {
	if o.IsRequired != nil {
		return *o.IsRequired
	}
	return o.Samples.IsRequired || len(o.IDs.Required) > 0
}

type target struct {
	ID          string          `json:"target_id"`
	Name        string          `json:"target_name"`
	Units       string          `json:"target_units"`
	Keys        map[string]cell `json:"target_keys"`
	IsStepAhead bool            `json:"is_step_ahead"`
	TimeUnit    string          `json:"time_unit"`
}

// values are those that a column must have, and those that it may have.
type values struct {
	Required []cell `json:"required"`
	Optional []cell `json:"optional"`
}

func (v values) all() []cell { return slices.Concat(v.Required, v.Optional) }

// cell is a string or a number of the file, as text.
type cell string

func (c *cell) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		return json.Unmarshal(data, (*string)(c))
	}
	*c = cell(data)
	return nil
}

// Read reads a hub's tasks.json.
func Read(path string) (*Hub, error) {
	const remedy = "give the file hub-config/tasks.json of the hub's repository"
	file, err := os.Open(path)
	if err != nil {
		return nil, fault.At(path, 0, "cannot open the hub's tasks: "+errors.Unwrap(err).Error(), remedy)
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	if err != nil || len(data) > maxBytes {
		return nil, fault.At(path, 0, fmt.Sprintf("this is no readable file of at most %d MB", maxBytes>>20), remedy)
	}
	hub := &Hub{Path: path}
	data = bytes.TrimPrefix(data, []byte("\xef\xbb\xbf"))
	err = json.Unmarshal(data, hub)
	lineOf := func(offset int64) int { return 1 + bytes.Count(data[:offset], []byte("\n")) }
	if bad, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fault.At(path, lineOf(bad.Offset), "this is not JSON: "+bad.Error(), remedy)
	}
	if bad, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return nil, fault.At(path, lineOf(bad.Offset), fmt.Sprintf("%q cannot be a JSON %s", bad.Field, bad.Value), remedy)
	}
	if err != nil || len(hub.Rounds) == 0 {
		return nil, fault.At(path, 0, "the file lists no rounds", remedy)
	}
	return hub, nil
}

func (h *Hub) fault(cause, remedy string, options ...string) error {
	var subjects []fault.Subject
	for _, option := range options {
		subjects = append(subjects, fault.Option(option))
	}
	return fault.At(h.Path, 0, cause, remedy, subjects...)
}

// column returns the first of some names that a task has values for, or "".
func (t task) column(names ...string) string {
	for _, name := range names {
		if len(t.Columns[name].all()) > 0 {
			return name
		}
	}
	return ""
}

func (t task) horizonColumn() string  { return t.column("horizon") }
func (t task) endColumn() string      { return t.column("target_end_date", "target_date") }
func (t task) locationColumn() string { return t.column("location") }

// dateColumn is the one from whose dates a task's horizons count.
func (r round) dateColumn(t task) string {
	if r.IDIsColumn {
		return t.column(r.ID)
	}
	return t.column("origin_date", "reference_date", "forecast_date")
}

// levels returns those of a task's quantiles, in order. It leaves out 0 and 1 unless they are required.
func (t task) levels() (levels []float64) {
	ids := t.Outputs["quantile"].IDs
	for _, id := range ids.all() {
		level, err := strconv.ParseFloat(string(id), 64)
		if err == nil && (level > 0 && level < 1 || (level == 0 || level == 1) && slices.Contains(ids.Required, id)) {
			levels = append(levels, level)
		}
	}
	slices.Sort(levels)
	return slices.Compact(levels)
}

// header returns the task columns of a round, with the usual ones first.
func (r round) header() (header []string) {
	all := map[string]values{}
	for _, t := range r.Tasks {
		maps.Copy(all, t.Columns)
	}
	usual := []string{r.ID, "origin_date", "reference_date", "forecast_date", "target", "horizon", "target_end_date", "location"}
	for _, name := range append(usual, slices.Sorted(maps.Keys(all))...) {
		if _, known := all[name]; known && !slices.Contains(header, name) {
			header = append(header, name)
		}
	}
	return header
}

// listed writes the first few of some names for a message.
func listed[T ~string](names []T) string {
	var quoted []string
	for _, name := range names {
		quoted = append(quoted, strconv.Quote(string(name)))
	}
	return text.FirstFew(quoted, 8)
}
