package config

import (
	"fmt"
	"strings"
	"time"
)

// parseDate reads a day in its usual spellings, and gives its start in UTC.
func parseDate(text string) (time.Time, error) {
	s := strings.Join(strings.Fields(strings.ReplaceAll(text, ",", " ")), " ")
	for _, layout := range []string{
		"2006-1-2", "2006/1/2", "2006.1.2", "20060102", time.RFC3339, "2006-1-2T15:04:05", "2006-1-2 15:04:05", "2006-1-2 15:04",
		"2.1.2006", "2. 1. 2006", "2 Jan 2006", "2 January 2006", "2-Jan-2006", "2/Jan/2006", "Jan 2 2006", "January 2 2006",
	} {
		if t, err := time.Parse(layout, s); err == nil {
			return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC), nil
		}
	}
	s = strings.ReplaceAll(s, "-", "/")
	dayFirst, dayErr := time.Parse("2/1/2006", s)
	monthFirst, monthErr := time.Parse("1/2/2006", s)
	switch {
	case dayErr != nil && monthErr != nil:
		return time.Time{}, fmt.Errorf("%q is not a date with a four-digit year; write it like 2030-12-31", text)
	case dayErr != nil:
		return monthFirst, nil
	case monthErr != nil || dayFirst.Equal(monthFirst):
		return dayFirst, nil
	}
	return time.Time{}, fmt.Errorf("%q is ambiguous; write %s or %s", text, dayFirst.Format(time.DateOnly), monthFirst.Format(time.DateOnly))
}
