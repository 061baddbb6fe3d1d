package main

import (
	"fmt"
	"os"
	"strings"
)

// A table is Markdown, for the place in the document that has its name.
type table struct {
	name string
	rows strings.Builder
}

func newTable(name string, headings ...string) *table {
	t := &table{name: name}
	t.add("%s", strings.Join(headings, " | "))
	t.rows.WriteString("|---|" + strings.Repeat("--:|", len(headings)-1) + "\n")
	return t
}

// add appends a row, whose format has " | " between the cells.
func (t *table) add(format string, args ...any) {
	t.rows.WriteString("| " + fmt.Sprintf(format, args...) + " |\n")
}

// publish prints tables, and puts each between its markers in the document.
func (l *lab) publish(tables ...*table) error {
	content, err := os.ReadFile(l.document())
	if err != nil {
		return err
	}
	text := string(content)
	for _, t := range tables {
		if _, err := fmt.Fprintf(l.out, "%s\n%s\n", t.name, &t.rows); err != nil {
			return err
		}
		opening, closing := "<!-- "+t.name+" -->\n", "<!-- end -->\n"
		before, rest, _ := strings.Cut(text, opening)
		_, after, found := strings.Cut(rest, closing)
		if !found {
			return fmt.Errorf("%s has no place for the table %q", l.document(), t.name)
		}
		text = before + opening + t.rows.String() + "\n" + closing + after
	}
	return os.WriteFile(l.document(), []byte(text), 0o644)
}
