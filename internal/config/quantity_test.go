package config

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"
)

func TestQuantitiesAsPeopleWriteThem(t *testing.T) {
	for _, c := range []struct {
		unit  unit
		want  float64
		texts []string
	}{
		{microvoltUnit, 50, []string{"50", "50uV", "50 µV", "50 μV", "50 UV", "50 uv", "0.05 mV", "0,05 mV", "5e-5 V", "50 µVpp", "+50"}},
		{ohmUnit, 4700, []string{"4700", "4.7k", "4,7 kΩ", "4.7 K", "4k7", "4.7 kOhm", "4 700 Ω", "4.7 k\u2126", "0.0047 MΩ", "4700R"}},
		{hertzUnit, 70, []string{"70", "70Hz", "70 HZ", "70,0 hz", "0.07 kHz"}},
		{secondUnit, 0.3, []string{"0.3", "0,3 s", "300 ms", "300MS", ".3s"}},
		{ratioUnit, 10001, []string{"10001", "10 001", "10_001", "10'001", "10001:1", "10,001.0"}},
		{sensitivityUnit, 10, []string{"10 µV/mm", "100 uV/cm", "10UV/MM"}},
		{percentUnit, 0.05, []string{"0.05 %", "0,05%", "500 ppm"}},
		{plainUnit, -0.125, []string{"−0,125", "-0.125", "-1.25e-1"}},
	} {
		for _, text := range c.texts {
			if got, err := c.unit.parse(text); err != nil || got != c.want {
				t.Errorf("%q = %v, %v; want %v", text, got, err, c.want)
			}
		}
	}
}

func TestDoubtfulQuantitiesNameTheCause(t *testing.T) {
	for _, c := range []struct {
		unit        unit
		text, cause string
	}{
		{ratioUnit, "10,001", "write 10001 or 10.001"},
		{ohmUnit, "4.7 mΩ", "milli or mega"},
		{microvoltUnit, "1 MV", "milli or mega"},
		{hertzUnit, "70 s", "does not fit"},
		{hertzUnit, "15 35 70", "several numbers"},
		{hertzUnit, "fast", "not a number"},
		{hertzUnit, "NaN", "not a number"},
		{hertzUnit, "1e999", "not a number"},
		{hertzUnit, "1.2.3", "not a number"},
	} {
		if got, err := c.unit.parse(c.text); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%q = %v, %v; want an error with %q", c.text, got, err, c.cause)
		}
	}
}

func TestAnyNumberSurvivesItsSpellings(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		want := float64(r.IntN(2_000_000)-1_000_000) / 100
		text := strconv.FormatFloat(want, 'f', 2, 64)
		if r.IntN(2) == 0 {
			text = strings.Replace(text, ".", ",", 1)
		}
		text += []string{"", "uV", " µV", " μV", "  UV"}[r.IntN(5)]
		if got, err := microvoltUnit.parse(text); err != nil || got != want {
			t.Fatalf("%q = %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestDurations(t *testing.T) {
	for _, text := range []string{"90 min", "90m", "1h30m", "1,5 h", "5400 s", "90 Minutes"} {
		if got, err := parseDuration(text); err != nil || got != 90*time.Minute {
			t.Errorf("%q = %v, %v", text, got, err)
		}
	}
	if _, err := parseDuration("15"); err == nil || !strings.Contains(err.Error(), "15 min") {
		t.Errorf("a bare 15 gave %v", err)
	}
}

func TestDates(t *testing.T) {
	want := time.Date(2030, 3, 25, 0, 0, 0, 0, time.UTC)
	for _, text := range []string{
		"2030-03-25", "2030/3/25", "25.03.2030", "25/03/2030", "03/25/2030", "25-03-2030", "25 Mar 2030", "25-MAR-2030",
		"March 25, 2030", "20300325", "2030-03-25T23:00:00-05:00",
	} {
		if got, err := parseDate(text); err != nil || !got.Equal(want) {
			t.Errorf("%q = %v, %v", text, got, err)
		}
	}
	for text, cause := range map[string]string{"01/02/2030": "2030-02-01 or 2030-01-02", "25/03/30": "four-digit", "2030-02-30": "not a date"} {
		if _, err := parseDate(text); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q gave %v, want %q", text, err, cause)
		}
	}
}

func FuzzQuantity(f *testing.F) {
	for _, seed := range []string{"4,7 kΩ", "4k7", "50 µV", "1e308 V", "10 001", "15 min", "31.12.2030", "−"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, u := range units {
			v, err := u.parse(text)
			if err != nil {
				continue
			}
			again, err := u.parse(strconv.FormatFloat(v, 'g', -1, 64))
			if math.IsNaN(v) || math.IsInf(v, 0) || err != nil || again != v {
				t.Fatalf("%q gave %v, which reads back as %v, %v", text, v, again, err)
			}
		}
		_, _ = parseDuration(text)
		_, _ = parseDate(text)
	})
}
