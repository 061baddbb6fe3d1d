package lzw

import (
	"bufio"

	"github.com/mdlz/mdlz/internal/source/recipe"
)

// Analyze writes the corrections that rebuild the start of stream from plain,
// the bytes it decodes to. It returns how many bytes of stream they rebuild.
func (m *Model) Analyze(w recipe.Writer, stream, plain *bufio.Reader, style Style) (int64, error) {
	codes := codeReader{style: style, in: stream}
	guesses := recipe.GuessWriter{Writer: w}
	defer guesses.End()
	err := m.run(plain, style, func(guess, width int) (int, error) {
		code, err := codes.read(width)
		guesses.Check(guess, code)
		return code, err
	})
	if err != nil {
		return 0, err
	}
	used, spare := codes.used(), codes.peekSpare()
	if m.closesAsUsual(&codes) {
		guesses.Hit()
		return codes.used(), nil
	}
	guesses.Miss()
	w.Number(int64(spare))
	return used, nil
}

func (m *Model) closesAsUsual(codes *codeReader) bool {
	for _, want := range m.closing() {
		if code, err := codes.read(want[1]); err != nil || code != want[0] {
			return false
		}
	}
	return codes.peekSpare() == 0
}

// Rebuild writes what Analyze covered of a stream. The streams of one model
// must be rebuilt in the order they were analysed.
func (m *Model) Rebuild(stream *bufio.Writer, r *recipe.Reader, plain *bufio.Reader, style Style) error {
	codes := codeWriter{style: style, out: stream}
	guesses := recipe.GuessReader{Reader: r}
	err := m.run(plain, style, func(code, width int) (int, error) {
		if !guesses.Hit() {
			code = r.Int(1<<width - 1)
		}
		return code, codes.write(code, width)
	})
	if err != nil {
		return err
	}
	if !guesses.Hit() {
		return codes.finish(r.Int(1<<codes.spare() - 1))
	}
	for _, code := range m.closing() {
		if err := codes.write(code[0], code[1]); err != nil {
			return err
		}
	}
	return codes.finish(0)
}
