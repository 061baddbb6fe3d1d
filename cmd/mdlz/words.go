package main

import (
	"fmt"
	"strings"
)

// plural counts things whose plural ends in s.
func plural[N int | int64](n N, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

// prose joins words as in "a, b or c".
func prose(words []string, conjunction string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

// wrap breaks each paragraph of help into lines.
func wrap(paragraphs ...string) string {
	const columns = 76
	var text strings.Builder
	for _, paragraph := range paragraphs {
		used, gap := 0, "\n\n"
		for word := range strings.FieldsSeq(paragraph) {
			if used > 0 && used+len(word) > columns {
				used, gap = 0, "\n"
			}
			text.WriteString(gap + word)
			used, gap = used+len(word)+1, " "
		}
	}
	return strings.TrimSpace(text.String())
}
