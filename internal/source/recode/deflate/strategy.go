package deflate

// A parser is a way of predicting tokens. The values are stored.
type parser uint8

// The first six are zlib's own. The others learn the habits of any encoder.
const (
	literalParser   parser = iota // Z_HUFFMAN_ONLY
	runParser                     // Z_RLE
	greedyParser                  // levels 1 to 3
	lazyParser                    // levels 4 to 9
	farParser                     // the same, built as pngcrush builds it: without tooFar
	filteredParser                // levels 4 to 9 with Z_FILTERED
	lookaheadParser               // for encoders that look a byte or two ahead
	optimalParser                 // for encoders that seek the cheapest parse
	parsers
)

func (p parser) fromZlib() bool { return p < lookaheadParser }
func (p parser) tuned() bool    { return p >= greedyParser && p <= filteredParser }

// A strategy is a parser with zlib's parameters for it.
type strategy struct {
	parser     parser
	level      int
	hashBits   int // memLevel + 7
	windowBits int
}

func untuned(p parser) strategy { return strategy{parser: p, hashBits: 15} }

// shortest returns the length of the shortest match the strategy predicts.
func (s strategy) shortest() int {
	if s.parser == filteredParser {
		return 6
	}
	return minMatch
}

func (s strategy) code(c *coder) strategy {
	p := parser(c.uniform(int(s.parser), 0, int(parsers)-1))
	if !p.tuned() {
		return untuned(p)
	}
	return strategy{p, c.uniform(s.level, 1, 9), c.uniform(s.hashBits, 8, 16), c.uniform(s.windowBits, 9, 15)}
}
