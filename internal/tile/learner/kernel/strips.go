//go:build (amd64 || arm64) && !purego

package kernel

// A strip computes some adjacent columns of a product, a few rows at a time.
type strip struct {
	rows, columns int
	run           func(dst *int32, a, b *int16, rows, pairs, columns, rowStep, pairStep int)
}

// byStrips returns a product that covers its columns with the first strips that fit.
func byStrips(strips []strip) func(dst []int32, a, b []int16, s Shape) {
	return func(dst []int32, a, b []int16, s Shape) {
		c := 0
		for _, strip := range strips {
			for ; c+strip.columns <= s.Columns && s.Rows&(strip.rows-1) == 0; c += strip.columns {
				strip.run(&dst[c], &a[0], &b[2*c], s.Rows, s.Pairs, s.Columns, s.RowStep, s.PairStep)
			}
		}
	}
}
