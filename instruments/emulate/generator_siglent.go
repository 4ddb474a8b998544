package emulate

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/eegbench/eegbench/instruments"
)

var siglentShapes = map[instruments.Shape]string{
	instruments.Sine: "SINE", instruments.Square: "SQUARE", instruments.DC: "DC", instruments.Arbitrary: "ARB",
}

// siglent speaks in pairs of key and value. It never complains: what it does
// not understand it drops, and what is out of range it clamps.
type siglent struct {
	*Generator
	identity string
	// stored holds the waveforms, which both outputs can choose from.
	stored map[string][]float64
}

func speakSiglent(g *Generator, identity string) {
	s := &siglent{g, identity, map[string][]float64{}}
	// A waveform has no header, so on a stream any line feed ends it.
	g.split = func(b []byte) (start, end, next int) {
		end = bytes.IndexByte(b, '\n')
		return 0, max(end, 0), end + 1
	}
	g.run = func(_ context.Context, message []byte) []byte {
		if reply := s.answer(message); reply != "" {
			return []byte(reply + "\n")
		}
		return nil
	}
}

var siglentSyntax = regexp.MustCompile(`^C([12]):(\w+\??) *(.*)$`)

func (s *siglent) answer(message []byte) string {
	head, data, _ := bytes.Cut(message, []byte("WAVEDATA,"))
	text := strings.TrimSpace(string(head))
	switch strings.ToUpper(text) {
	case "*IDN?":
		return s.identity
	case "*OPC?":
		return "1"
	case "SYST:ERR?":
		return "+0, No error"
	case "*RST":
		s.reset()
	}
	m := siglentSyntax.FindStringSubmatch(strings.ToUpper(text))
	if m == nil {
		return ""
	}
	ch, command, words := &s.channels[m[1][0]-'1'], m[2], strings.Split(m[3], ",")
	if name, isQuery := strings.CutSuffix(command, "?"); isQuery {
		if reply := s.report(ch, name); reply != "" {
			return "C" + m[1] + ":" + name + " " + reply
		}
		return ""
	}
	if command == "OUTP" && (words[0] == "ON" || words[0] == "OFF") {
		ch.on, words = words[0] == "ON", words[1:]
	}
	for ; len(words) >= 2; words = words[2:] {
		s.set(ch, command+" "+strings.TrimSpace(words[0]), strings.TrimSpace(words[1]), data)
	}
	return ""
}

func (s *siglent) set(ch *channel, key, value string, data []byte) {
	x, err := strconv.ParseFloat(strings.TrimRight(value, "HZVS"), 64)
	if err != nil {
		x = math.NaN()
	}
	if strings.HasPrefix(key, "SWWV") && key != "SWWV STATE" && !ch.sweep {
		return
	}
	switch key {
	case "OUTP LOAD":
		if clamp(&ch.load, x, 50, 100e3); value == "HZ" {
			ch.load = highZ
		}
	case "BSWV WVTP":
		for shape, word := range siglentShapes {
			if word == value {
				ch.setShape(shape)
			}
		}
	case "BSWV FRQ":
		s.setHertz(&ch.frequency, x)
	case "BSWV AMP":
		s.setAmplitude(ch, x)
	case "BSWV OFST":
		ch.setOffset(x)
	case "BSWV DUTY":
		clamp(&ch.duty, x, 0.001, 99.999)
	case "SWWV STATE":
		ch.sweep = value == "ON" && ch.shape != instruments.DC
	case "SWWV START":
		s.setHertz(&ch.start, x)
		ch.stop = max(ch.stop, ch.start)
	case "SWWV STOP":
		s.setHertz(&ch.stop, x)
		ch.start = min(ch.start, ch.stop)
	case "SWWV TIME":
		clamp(&ch.sweepTime, x, 1e-3, 500)
	case "SWWV DIR":
		ch.downward = value == "DOWN"
	case "WVDT WVNM":
		var samples []float64
		for ; len(data) >= 2; data = data[2:] {
			samples = append(samples, max(float64(int16(binary.LittleEndian.Uint16(data)))/32767, -1))
		}
		if len(samples) >= 8 {
			s.stored[value] = samples
		}
	case "ARWV NAME":
		if samples := s.stored[value]; samples != nil {
			ch.waveform, ch.memory[value] = value, samples
			ch.setShape(instruments.Arbitrary)
		}
	}
}

func (s *siglent) report(ch *channel, command string) string {
	switch command {
	case "OUTP":
		load := "HZ"
		if ch.load != highZ {
			load = fmt.Sprint(ch.load)
		}
		return fmt.Sprintf("%s,LOAD,%s,PLRT,NOR", onOff(ch.on), load)
	case "BSWV":
		return s.basicWave(ch)
	case "ARWV":
		return "NAME," + strings.ToLower(ch.waveform) + ".bin"
	case "SWWV":
		if !ch.sweep {
			return "STATE,OFF"
		}
		return fmt.Sprintf("STATE,ON,TIME,%.6gS,STOP,%.10gHZ,START,%.10gHZ,TRSR,INT,TRMD,OFF,SWMD,LINE,DIR,%s,CARR,%s",
			ch.sweepTime, ch.stop, ch.start, map[bool]string{false: "UP", true: "DOWN"}[ch.downward], s.basicWave(ch))
	}
	return ""
}

func (s *siglent) basicWave(ch *channel) string {
	amplitude, offset := ch.amplitude*ch.scale(), ch.offset*ch.scale()
	if ch.shape == instruments.DC {
		return fmt.Sprintf("WVTP,DC,OFST,%.6gV", offset)
	}
	reply := fmt.Sprintf("WVTP,%s,FRQ,%.10gHZ,PERI,%.6gS,AMP,%.6gV,", siglentShapes[ch.shape], ch.frequency, 1/ch.frequency, amplitude)
	if ch.shape == instruments.Sine {
		reply += fmt.Sprintf("AMPVRMS,%.6gVrms,", amplitude/math.Sqrt(8))
	}
	reply += fmt.Sprintf("OFST,%.6gV,HLEV,%.6gV,LLEV,%.6gV,PHSE,0", offset, offset+amplitude/2, offset-amplitude/2)
	if ch.shape == instruments.Square {
		reply += fmt.Sprintf(",DUTY,%.6g", ch.duty)
	}
	return reply
}
