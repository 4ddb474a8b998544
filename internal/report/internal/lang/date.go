package lang

import (
	"fmt"
	"strings"
	"time"
)

// Date writes the day of t, in t's own zone. Persian has the Solar Hijri date,
// followed by the Gregorian one.
func (l Language) Date(t time.Time) string {
	switch l {
	case French, Vietnamese:
		return t.Format("02/01/2006")
	case Russian:
		return t.Format("02.01.2006")
	case Persian:
		year, month, day := solarHijri(t)
		date := strings.Map(func(r rune) rune {
			if r == '/' {
				return r
			}
			return r - '0' + '۰'
		}, fmt.Sprintf("%d/%02d/%02d", year, month, day))
		return date + " (" + t.Format(time.DateOnly) + ")"
	}
	return t.Format(time.DateOnly)
}

// Time writes the day and the minute of t, with its offset from UTC.
func (l Language) Time(t time.Time) string {
	return l.Date(t) + strings.TrimSuffix(t.Format(" 15:04 UTC-07:00"), "+00:00")
}

// solarHijri converts a date by the 33-year cycle of leap years, which follows
// Iran's astronomical calendar throughout the 20th and 21st centuries.
func solarHijri(t time.Time) (year, month, day int) {
	const secondsADay = 24 * 60 * 60
	// Days from 1 Farvardin of the year 1, as the cycle counts them.
	days := int(time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC).Unix()/secondsADay) + 492268
	year = 1 + (33*days+3)/12053
	days -= 365*(year-1) + (8*year+21)/33
	if days < 6*31 {
		return year, days/31 + 1, days%31 + 1
	}
	days -= 6 * 31
	return year, days/30 + 7, days%30 + 1
}
