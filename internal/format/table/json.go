package table

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/charset"
)

// jsonStart tells JSON from text whose first cell merely has a bracket.
var jsonStart = regexp.MustCompile(`^\s*(\{\s*("[^"]*"\s*:|\})|\[\s*[\[{\]])`)

// member is a value in a JSON file, with its key if it stands in an object.
type member struct {
	key   string
	value json.RawMessage
	// offset is that of its first byte in the file.
	offset int
}

func (m member) isObject() bool { return len(m.value) > 0 && m.value[0] == '{' }
func (m member) isArray() bool  { return len(m.value) > 0 && m.value[0] == '[' }
func (m member) isScalar() bool { return !m.isObject() && !m.isArray() }

// children returns the members of an object or array in the order of the file, which a map would lose.
func (m member) children() []member {
	if m.isScalar() {
		return nil
	}
	// The whole file was found valid, so nothing here fails.
	decoder := json.NewDecoder(bytes.NewReader(m.value))
	_, _ = decoder.Token()
	var children []member
	for decoder.More() {
		var child member
		if m.isObject() {
			key, _ := decoder.Token()
			child.key, _ = key.(string)
		}
		_ = decoder.Decode(&child.value)
		child.offset = m.offset + int(decoder.InputOffset()) - len(child.value)
		children = append(children, child)
	}
	return children
}

// text returns a string without its quotes, a number as it is written, and nothing for null.
func (m member) text() string {
	var text string
	if json.Unmarshal(m.value, &text) == nil {
		return text
	}
	return string(m.value)
}

func find(members []member, key string) member {
	if i := slices.IndexFunc(members, func(m member) bool { return m.key == key }); i >= 0 {
		return members[i]
	}
	return member{}
}

func all(members []member, test func(member) bool) bool {
	return len(members) > 0 && !slices.ContainsFunc(members, func(m member) bool { return !test(m) })
}

// jsonTable is the source for a JSON file, which it holds whole.
type jsonTable struct {
	// header is empty where the file has rows without keys.
	header  []string
	columns map[string]int
	records []record
	// data is the file. Its first counted bytes have so many newlines.
	data              []byte
	counted, newlines int
}

type record struct {
	cells  []string
	offset int
}

func (r *Reader) newJSON(input io.Reader, options Options) (_ source, err error) {
	defer recoverAsError(&err)
	data, err := io.ReadAll(io.LimitReader(input, maxWholeBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxWholeBytes {
		return nil, fault.New(fmt.Sprintf("the JSON is longer than the limit of %d MB", maxWholeBytes>>20), "save the table as CSV or Parquet")
	}
	if data, err = charset.Decode(r.Path, data); err != nil {
		return nil, err
	}
	values, err := splitJSON(data)
	if err != nil {
		return nil, err
	}
	t := &jsonTable{data: data, columns: map[string]int{}}
	if len(values) > 1 {
		t.addRows(values)
	} else if err := r.readJSONValue(t, values[0], options); err != nil {
		return nil, err
	}
	if len(t.records) == 0 {
		return nil, fault.New("the JSON holds no table", "give a list with an object for each row")
	}
	r.declared = t.header
	r.usualDecimal = '.'
	return t, nil
}

// splitJSON returns the values of a file: one, or one to a line (JSON Lines).
func splitJSON(data []byte) ([]member, error) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	var values []member
	for {
		var m member
		err := decoder.Decode(&m.value)
		if errors.Is(err, io.EOF) {
			return values, nil
		}
		if err != nil {
			offset := len(data)
			if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
				offset = min(offset, int(syntax.Offset))
			}
			return nil, fault.At("", 1+bytes.Count(data[:offset], []byte("\n")), "the JSON is malformed: "+err.Error(), "correct it, or get the file again")
		}
		m.offset = int(decoder.InputOffset()) - len(m.value)
		values = append(values, m)
	}
}

// readJSONValue tells how a value holds its table, and adds the rows.
func (r *Reader) readJSONValue(t *jsonTable, m member, options Options) error {
	children := m.children()
	lists := slices.DeleteFunc(slices.Clone(children), func(child member) bool { return !child.isArray() || !jsonStart.Match(child.value) })
	switch kind := find(children, "type").text(); {
	case m.isArray():
		t.addRows(children)
	case kind == "FeatureCollection":
		t.addRows(find(children, "features").children())
	case kind == "Topology":
		var layers []member
		for _, layer := range find(children, "objects").children() {
			geometries := find(layer.children(), "geometries")
			geometries.key = layer.key
			layers = append(layers, geometries)
		}
		return r.readJSONList(t, layers, options)
	case len(lists) > 0:
		// pandas writes the names of the columns beside rows without keys.
		if names := find(children, "columns").children(); all(names, member.isScalar) {
			for _, name := range names {
				t.header = append(t.header, name.text())
			}
		}
		return r.readJSONList(t, lists, options)
	case all(children, member.isArray) || all(children, member.isObject) && r.countKnown(keysOf(children)) >= 2:
		t.addColumns(children)
	default:
		t.addKeyed(children)
	}
	return nil
}

func keysOf(members []member) []string {
	keys := make([]string, len(members))
	for i, m := range members {
		keys[i] = m.key
	}
	return keys
}

// readJSONList adds the rows of one of several lists: the wanted one, or else the one with the most known columns.
func (r *Reader) readJSONList(t *jsonTable, lists []member, options Options) error {
	if len(lists) == 0 {
		return nil
	}
	chosen := slices.IndexFunc(lists, func(m member) bool { return strings.EqualFold(m.key, options.Sheet) })
	if chosen < 0 {
		scores := make([]int, len(lists))
		for i, m := range lists {
			if rows := m.children(); len(rows) > 0 {
				scores[i] = r.countKnown(keysOf(rows[0].children()))
			}
		}
		chosen = slices.Index(scores, slices.Max(scores))
		if slices.Contains(scores[chosen+1:], scores[chosen]) {
			return fault.New(fmt.Sprintf("the JSON holds %d tables", len(lists)), "choose one with `sheet`: "+list(keysOf(lists)), sheetOption)
		}
		if len(lists) > 1 {
			r.warn(0, "read the list "+quote(lists[chosen].key), "`sheet` chooses among "+list(keysOf(lists)), sheetOption)
		}
	}
	t.addRows(lists[chosen].children())
	return nil
}

// addRows adds rows that are objects, features of a map, or arrays of cells.
func (t *jsonTable) addRows(rows []member) {
	for _, m := range rows {
		row := record{offset: m.offset}
		children := m.children()
		switch {
		case m.isArray():
			for _, cell := range children {
				row.cells = append(row.cells, cell.text())
			}
		case isFeature(children):
			t.setFeature(&row, children)
		default:
			t.setAll(&row, "", children)
		}
		t.records = append(t.records, row)
	}
}

// addColumns adds a table that has a list of cells under the name of each column, or an object of them by row.
func (t *jsonTable) addColumns(columns []member) {
	rowOf := map[string]int{}
	for _, column := range columns {
		for i, cell := range column.children() {
			key := cmp.Or(cell.key, fmt.Sprint(i))
			if _, seen := rowOf[key]; !seen {
				rowOf[key] = len(t.records)
				t.records = append(t.records, record{offset: cell.offset})
			}
			t.set(&t.records[rowOf[key]], column.key, cell.text())
		}
	}
}

// addKeyed adds a row for each key of an object. The keys form a first column without a name.
func (t *jsonTable) addKeyed(rows []member) {
	for _, m := range rows {
		row := record{offset: m.offset}
		t.set(&row, "", m.key)
		if m.isScalar() {
			t.set(&row, "value", m.text())
		}
		t.setAll(&row, "", m.children())
		t.records = append(t.records, row)
	}
}

// setAll sets a cell for each member. Those of an inner object are named as in "centre.lat", and lists are left out.
func (t *jsonTable) setAll(row *record, prefix string, members []member) {
	const deepest = 4
	for _, m := range members {
		switch {
		case m.isScalar():
			t.set(row, prefix+m.key, m.text())
		case m.isObject() && strings.Count(prefix, ".") < deepest:
			t.setAll(row, prefix+m.key+".", m.children())
		}
	}
}

func (t *jsonTable) set(row *record, name, cell string) {
	column, known := t.columns[name]
	if !known {
		column = len(t.header)
		t.columns[name] = column
		t.header = append(t.header, name)
	}
	if column >= maxJSONKeys {
		return // read refuses the table
	}
	if missing := column + 1 - len(row.cells); missing > 0 {
		row.cells = append(row.cells, make([]string, missing)...)
	}
	row.cells[column] = cell
}

func (t *jsonTable) read(r *row) error {
	if len(t.header) > maxJSONKeys {
		return fault.New(fmt.Sprintf("the rows have more than the limit of %d different keys", maxJSONKeys), "save the table as CSV")
	}
	if len(t.records) == 0 {
		return io.EOF
	}
	next := t.records[0]
	t.records = t.records[1:]
	if next.offset > t.counted {
		t.newlines += bytes.Count(t.data[t.counted:next.offset], []byte("\n"))
		t.counted = next.offset
	}
	r.fill(next.cells, 1+t.newlines)
	return nil
}
