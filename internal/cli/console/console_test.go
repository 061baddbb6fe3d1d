package console

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestEscapeAndCell(t *testing.T) {
	for _, c := range []struct{ in, escaped, cell string }{
		{`été "1" 写真.png`, `été "1" 写真.png`, `été "1" 写真.png`},
		{"a\nb\x1b[2J\x7f", `a\nb\x1b[2J\x7f`, `a\nb\x1b[2J\x7f`},
		{"\xff\u009b\u202e", `\xff\u009b\u202e`, `\xff\u009b\u202e`},
		{"=1+1", "=1+1", "'=1+1"},
		{" @SUM(A1)", " @SUM(A1)", "' @SUM(A1)"},
		{"\t-2", `\t-2`, `\t-2`},
		{"", "", ""},
	} {
		if escaped, inCSV := Escape(c.in), cell(c.in); escaped != c.escaped || inCSV != c.cell {
			t.Errorf("%q: got %s and %s, want %s and %s", c.in, escaped, inCSV, c.escaped, c.cell)
		}
	}
}

func TestJSONIsOnePlainLine(t *testing.T) {
	const name = "a\n\x7f\u009b\u202e<é>"
	var out strings.Builder
	New(&out, nil).JSON(name)
	if want := `"a\n\u007f\u009b\u202e<é>"` + "\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
	var back string
	if err := json.Unmarshal([]byte(out.String()), &back); err != nil || back != name {
		t.Errorf("read back %q, %v", back, err)
	}
}

func TestClipCountsWideCharacters(t *testing.T) {
	if line, used := clip("ab写真", 5); line != "ab写" || used != 4 {
		t.Errorf("got %q in %d columns", line, used)
	}
}
