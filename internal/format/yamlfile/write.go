package yamlfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// lineWidth is the length up to which a map or list is written on one line.
const lineWidth = 110

var (
	literal   = regexp.MustCompile(`^(true|false|-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?)$`)
	plainText = regexp.MustCompile(`^([\pL_/(]([\pL\d_/.()*+^ -]*[\pL\d_.)])?|\d{4}-\d\d-\d\d)$`)
	// keywords are the plain words that some YAML reader takes for other than text.
	keywords = strings.Fields("null true false yes no on off y n")
)

// YAML returns the tree as a document that [Parse] reads back to the same values.
func (n *Node) YAML() []byte {
	var out bytes.Buffer
	if len(n.Entries)+len(n.Items) == 0 {
		return []byte(n.inline() + "\n")
	}
	n.block(&out, "", "")
	return out.Bytes()
}

// block writes one entry or item to a line. The first line starts with first, and the others with indent.
func (n *Node) block(out *bytes.Buffer, first, indent string) {
	for _, entry := range n.Entries {
		head := first + yamlText(entry.Key) + ":"
		if text, ok := entry.Value.short(len(head)); ok {
			out.WriteString(head + " " + text + "\n")
		} else {
			out.WriteString(head + "\n")
			entry.Value.block(out, indent+"  ", indent+"  ")
		}
		first = indent
	}
	for _, item := range n.Items {
		if text, ok := item.short(len(first) + 2); ok {
			out.WriteString(first + "- " + text + "\n")
		} else {
			item.block(out, first+"- ", indent+"  ")
		}
		first = indent
	}
}

// short returns the node on one line, if it reads well so after the given number of characters.
func (n *Node) short(used int) (string, bool) {
	if slices.ContainsFunc(n.Items, func(item *Node) bool { return item.Kind == KindMap }) {
		return "", false
	}
	text := n.inline()
	return text, used+len(text) <= lineWidth || len(n.Entries)+len(n.Items) == 0
}

func (n *Node) inline() string {
	var parts []string
	switch n.Kind {
	case KindNull:
		return "null"
	case KindText:
		if n.isLiteral() {
			return n.Value
		}
		return yamlText(n.Value)
	case KindList:
		for _, item := range n.Items {
			parts = append(parts, item.inline())
		}
		return "[" + strings.Join(parts, ", ") + "]"
	}
	for _, entry := range n.Entries {
		parts = append(parts, yamlText(entry.Key)+": "+entry.Value.inline())
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

func (n *Node) isLiteral() bool { return !n.quoted && literal.MatchString(n.Value) }

func yamlText(text string) string {
	if plainText.MatchString(text) && !slices.Contains(keywords, strings.ToLower(text)) {
		return text
	}
	return strconv.Quote(text)
}

// Excerpt returns the tree as a document in which values keep their lines, so that a reader of whole files
// can report errors in a part of one.
func (n *Node) Excerpt() []byte {
	var out bytes.Buffer
	at := 1
	var write func(n *Node, prefix string)
	write = func(n *Node, prefix string) {
		for ; at < n.Line; at++ {
			out.WriteByte('\n')
		}
		out.WriteString(prefix)
		if len(n.Entries)+len(n.Items) == 0 {
			out.WriteString(n.inline())
			return
		}
		brackets := map[Kind]string{KindList: "[]", KindMap: "{}"}[n.Kind]
		out.WriteByte(brackets[0])
		for _, item := range n.Items {
			write(item, "")
			out.WriteString(", ")
		}
		for _, entry := range n.Entries {
			write(entry.Value, yamlText(entry.Key)+": ")
			out.WriteString(", ")
		}
		out.WriteByte(brackets[1])
	}
	write(n, "")
	return out.Bytes()
}

// MarshalJSON keeps the order of keys.
func (n *Node) MarshalJSON() ([]byte, error) { return n.appendJSON(nil), nil }

func (n *Node) appendJSON(out []byte) []byte {
	switch n.Kind {
	case KindNull:
		return append(out, "null"...)
	case KindText:
		if n.isLiteral() {
			return append(out, n.Value...)
		}
		quoted, _ := json.Marshal(n.Value) // a string cannot fail
		return append(out, quoted...)
	case KindList:
		out = append(out, '[')
		for _, item := range n.Items {
			out = append(item.appendJSON(out), ',')
		}
		return append(bytes.TrimSuffix(out, []byte(",")), ']')
	}
	out = append(out, '{')
	for _, entry := range n.Entries {
		out = append(Text(entry.Key).appendJSON(out), ':')
		out = append(entry.Value.appendJSON(out), ',')
	}
	return append(bytes.TrimSuffix(out, []byte(",")), '}')
}

// UnmarshalJSON reads a tree that has no positions, and no limit on its size.
func (n *Node) UnmarshalJSON(data []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	return n.decode(decoder)
}

func (n *Node) decode(decoder *json.Decoder) error {
	first, err := decoder.Token()
	switch value := first.(type) {
	case string:
		*n = *Text(value)
	case json.Number:
		*n = *Scalar(value.String())
	case bool:
		*n = *Bool(value)
	case json.Delim:
		*n = *List()
		if value == '{' {
			n.Kind = KindMap
		}
		for err == nil && decoder.More() {
			err = n.decodeMember(decoder)
		}
		if err == nil {
			_, err = decoder.Token()
		}
	}
	return err
}

func (n *Node) decodeMember(decoder *json.Decoder) error {
	var key, value Node
	if n.Kind == KindList {
		n.Items = append(n.Items, &value)
		return value.decode(decoder)
	}
	err := errors.Join(key.decode(decoder), value.decode(decoder))
	value.key = key.Value
	n.Entries = append(n.Entries, Entry{key.Value, &value})
	return err
}
