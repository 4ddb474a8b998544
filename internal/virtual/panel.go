package virtual

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/eegbench/eegbench/internal/virtual/internal/recorder"
)

// mnemonics are the recorder's serial commands that take a position.
var mnemonics = map[recorder.Control]string{
	recorder.Sensitivity: "SENS", recorder.Speed: "SPEED", recorder.TimeConstant: "TC",
	recorder.LowPass: "LP", recorder.Calibrator: "CAL", recorder.Ohmmeter: "OHM",
}

// order is one serial command: a setting, or a reading of the ohmmeter.
type order struct {
	position
	channel int
	query   bool
}

func parseOrder(line string) (o order, err error) {
	word, rest, _ := strings.Cut(strings.ToUpper(strings.TrimSpace(line)), " ")
	switch {
	case word == "RUN" && rest == "":
		return order{position: position{recorder.Paper, 1}}, nil
	case word == "STOP" && rest == "":
		return order{position: position{recorder.Paper, 0}}, nil
	case word == "OHM?":
		o.query = true
		o.channel, err = strconv.Atoi(strings.TrimSpace(rest))
		return o, err
	}
	for c, mnemonic := range mnemonics {
		if mnemonic == word {
			o.control = c
		}
	}
	if o.control == "" {
		return o, errors.New("unknown command")
	}
	value, channel, single := strings.Cut(rest, ",")
	if o.value, err = strconv.ParseFloat(strings.TrimSpace(value), 64); err == nil && single {
		o.channel, err = strconv.Atoi(strings.TrimSpace(channel))
	}
	return o, err
}

// obey carries out a serial command and returns the recorder's answer.
func (w *world) obey(line string) string {
	w.command(line)
	o, err := parseOrder(line)
	answer := "OK"
	if err == nil && o.query {
		var kilohms float64
		kilohms, err = w.shown(o.channel)
		answer = strconv.FormatFloat(kilohms, 'f', 3, 64)
	} else if err == nil {
		err = w.set(o.control, o.value, o.channel)
	}
	if err != nil {
		return fmt.Sprint("ERR ", err)
	}
	return answer
}
