package plot

import (
	"bytes"
	"encoding/xml"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestTicksAreRoundAndPixelsProportional(t *testing.T) {
	for _, c := range []struct {
		log               bool
		low, middle, high float64
		want              string
	}{
		{false, 99.1, 99.3, 99.5, "99.1 99.2 99.3 99.4 99.5"},
		{true, 10, 100, 1000, "10 20 50 100 200 500 1000"},
		{true, 1, 100, 10000, "1 10 100 1000 10000"},
	} {
		s, err := newScale(Axis{Log: c.log}, []float64{c.low, c.high}, 0, 120)
		if err != nil {
			t.Fatal(err)
		}
		var labels []string
		for _, tick := range s.ticks() {
			labels = append(labels, tickLabel(tick))
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("ticks are %s, want %s", got, c.want)
		}
		for value, want := range map[float64]float64{c.low: 10, c.middle: 60, c.high: 110} {
			if got := s.pixel(value); math.Abs(got-want) > 1e-6 {
				t.Errorf("%g is at pixel %g, want %g", value, got, want)
			}
		}
	}
}

func TestNamesStayText(t *testing.T) {
	const name = `csa_wt<a & "b">`
	var out bytes.Buffer
	if err := WriteSVG(&out, 2, Chart{Series: []Series{{Name: name, Points: []Point{{X: 1, Y: 2}}}}}); err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Legend []string `xml:"text"`
	}
	if err := xml.Unmarshal(out.Bytes(), &svg); err != nil || !slices.Equal(svg.Legend, []string{name}) {
		t.Errorf("legend is %q, error %v", svg.Legend, err)
	}
}

func TestZeroOnALogAxisIsRefused(t *testing.T) {
	if WriteSVG(io.Discard, 1, Chart{X: Axis{Log: true}, Series: []Series{{Points: []Point{{}}}}}) == nil {
		t.Error("no error")
	}
}
