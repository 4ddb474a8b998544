package link

import (
	"runtime"
	"strings"
	"testing"
)

var resources = map[string]resource{
	"TCPIP0::gen.lab::5025::SOCKET":        {kind: kindSocket, host: "gen.lab", port: 5025},
	"TCPIP::[::1]::5555::SOCKET":           {kind: kindSocket, host: "::1", port: 5555},
	"TCPIP0::gen::inst0::INSTR":            {kind: kindVXI11, host: "gen", device: "inst0"},
	" TCPIP::gen::INSTR ":                  {kind: kindVXI11, host: "gen", device: "inst0"},
	"TCPIP::gen":                           {kind: kindVXI11, host: "gen", device: "inst0"},
	"TCPIP0::gate,1024::gpib0,22::INSTR":   {kind: kindVXI11, host: "gate", port: 1024, device: "gpib0,22"},
	"USB0::0x0699::0x035A::123::INSTR":     {kind: kindUSB, vendor: 0x699, product: 0x35a, serial: "123"},
	"USB0::2391::10247::007::0::INSTR":     {kind: kindUSB, vendor: 2391, product: 10247, serial: "007"},
	"PRLGX-TCPIP0::bus::1235::22::INSTR":   {kind: kindSocket, host: "bus", port: 1235, prologix: true, gpib: 22},
	"PRLGX-TCPIP::bus::0::INSTR":           {kind: kindSocket, host: "bus", port: 1234, prologix: true},
	"PRLGX-ASRL/dev/ttyUSB0::9::INSTR":     {kind: kindSerial, path: "/dev/ttyUSB0", prologix: true, gpib: 9},
	"prlgx-asrl0::/dev/ttyUSB0::9::instr":  {kind: kindSerial, path: "/dev/ttyUSB0", prologix: true, gpib: 9},
	"asrl/dev/serial/by-path/a:0.1::instr": {kind: kindSerial, path: "/dev/serial/by-path/a:0.1"},
	"Asrl/dev/ttyUSB0":                     {kind: kindSerial, path: "/dev/ttyUSB0"},
	"usb::/dev/usbtmc1::instr":             {kind: kindUSB, path: "/dev/usbtmc1"},
}

func TestResources(t *testing.T) {
	for text, want := range resources {
		spellings := []string{text}
		if want.path == "" {
			spellings = append(spellings, strings.ToLower(text), strings.ToUpper(text))
		}
		for _, s := range spellings {
			if got, err := parseResource(s); got != want || err != nil {
				t.Errorf("%q gave %+v, %v", s, got, err)
			}
		}
	}
	want := map[bool]string{true: "COM3", false: "/dev/ttyS2"}[runtime.GOOS == "windows"]
	if got, err := parseResource("ASRL3::INSTR"); got.path != want || err != nil {
		t.Errorf("ASRL3 gave %+v, %v", got, err)
	}
}

func TestBadResourcesAndOptionsSayWhatToWrite(t *testing.T) {
	for text, hint := range map[string]string{
		"": "ASRL/dev/ttyUSB0::INSTR", "/dev/ttyUSB0": "ASRL/dev/ttyUSB0::INSTR", "host:5025": "5025::SOCKET",
		"ASRL::INSTR": "ASRL3", "ASRL0::INSTR": "from 1", "ASRL1::SOCKET": "only a TCPIP",
		"TCPIP0::host::SOCKET": "5025::SOCKET", "TCPIP0::host::70000::SOCKET": "65535", "TCPIP0::host::5025::INSTR": "::SOCKET",
		"TCPIP0::::5025::SOCKET": "host name", "TCPIP0::host:5025": "host name", "TCPIPx::host": "board number",
		"TCPIP0::host::hislip0::INSTR": "HiSLIP", "GPIB0::22::INSTR": "Prologix",
		"PRLGX-ASRL/dev/x::31::INSTR": "0 to 30", "PRLGX-USB0::1::INSTR": "PRLGX-ASRL",
		"USB0::0x10000::1::S::INSTR": "0x0957", "USB0::1::INSTR": "vendor::product",
	} {
		if err := Validate(text, Options{}); err == nil || !strings.Contains(err.Error(), hint) {
			t.Errorf("%q gave %v, with no word of %q", text, err, hint)
		}
	}
	err := Validate("ASRL1", Options{Baud: -1, Framing: "9X3", Flow: "rts", Backend: "other", Pacing: -1})
	if err == nil || strings.Count(err.Error(), "\n") != 4 {
		t.Errorf("five bad options gave %v", err)
	}
	if Validate("ASRL1", Options{Flow: "DSR", Backend: "tarm"}) == nil {
		t.Error("tarm was given a handshake that it cannot see")
	}
}

func FuzzResource(f *testing.F) {
	for text := range resources {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		r, err := parseResource(text)
		if err == nil && (r.kind == 0 || r.path+r.host+r.serial == "" || r.kind == kindSocket && r.port == 0 || r.gpib > 30) {
			t.Errorf("%q gave %+v", text, r)
		}
	})
}
