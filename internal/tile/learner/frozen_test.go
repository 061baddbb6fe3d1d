package learner

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/tile"
	data "github.com/mdlz/mdlz/spec/learner"
)

func TestBitsAreThoseOfTheSpecification(t *testing.T) {
	page, err := os.ReadFile("../../../spec/learner.md")
	if err != nil {
		t.Fatal(err)
	}
	small := roundTrip(t, paint(9, 4, 3, 8, func(_ *rand.Rand, x, y, c, _ int) int { return 40*c + 2*x + 3*y + (x*x+5*x*y+c*y)%7 }))
	for _, text := range []string{fmt.Sprintf("`%x`", sha256.Sum256([]byte(data.Weights))), fmt.Sprintf("%x", small)} {
		if !strings.Contains(strings.ReplaceAll(string(page), "\n    ", ""), text) {
			t.Errorf("the page lacks %s", text)
		}
	}
}

func TestBitsNeverChange(t *testing.T) {
	hash := sha256.New()
	for _, name := range []string{"waves", "noise", "spikes"} {
		for _, depth := range []int{8, 16} {
			payload, _ := Model{}.Encode(t.Context(), paint(45, 30, 4, depth, painters[name]), tile.Settings{})
			hash.Write(payload)
		}
	}
	if got := fmt.Sprintf("%x", hash.Sum(nil)[:8]); got != "a56dbea35a20e812" {
		t.Errorf("the payloads' hash is %s", got)
	}
}
