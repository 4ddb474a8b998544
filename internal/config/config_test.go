package config

import "testing"

func TestExamples(t *testing.T) {
	c, err := LoadBench("../../configs/bench-remote.yaml")
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("%+v", c)
	for _, name := range []string{"device-remote", "device-digital"} {
		d, err := LoadDevice("../../configs/" + name + ".yaml")
		if err != nil {
			t.Fatal(err)
		}
		t.Logf("%+v", d)
	}
}
