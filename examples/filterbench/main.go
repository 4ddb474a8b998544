// Command filterbench measures the frequency response of a filter, with any
// generator, switch and meter that the instruments library has a driver for.
//
// The generator drives the filter. Relay 101 joins the meter to the filter's
// input, and relay 102 to its output.
//
//	filterbench GENERATOR SWITCH METER    # three VISA resources
//	filterbench                           # an emulated bench
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"os/signal"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/connect"
)

const input, output instruments.Relay = "101", "102"

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	resources, err := os.Args[1:], error(nil)
	if len(resources) == 0 {
		resources, err = emulateBench()
	}
	if err == nil {
		err = run(ctx, resources)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, resources []string) (err error) {
	if len(resources) != 3 {
		return errors.New("usage: filterbench [GENERATOR SWITCH METER]")
	}
	generator, err := connect.OpenGenerator(ctx, connect.Description{Resource: resources[0]}, connect.Options{})
	if err != nil {
		return err
	}
	defer generator.Close()
	relays, err := connect.OpenSwitch(ctx, connect.Description{Resource: resources[1]}, connect.Options{})
	if err != nil {
		return err
	}
	defer relays.Close()
	meter, err := connect.OpenMeter(ctx, connect.Description{Resource: resources[2]}, connect.Options{})
	if err != nil {
		return err
	}
	defer meter.Close()
	halt := func() error {
		// Ctrl-C must not keep the bench from being made safe.
		ctx := context.WithoutCancel(ctx)
		return errors.Join(generator.Halt(ctx), relays.Halt(ctx))
	}
	if err := halt(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, halt()) }()

	for _, f := range []instruments.Hertz{10, 100, 1000} {
		gain, err := measureGain(ctx, generator, relays, meter, f)
		if err != nil {
			return err
		}
		fmt.Printf("%7.0f Hz %7.2f dB\n", f, 20*math.Log10(gain))
	}
	return nil
}

func measureGain(ctx context.Context, g instruments.Generator, s instruments.Switch, m instruments.Meter, f instruments.Hertz) (float64, error) {
	sine := instruments.Signal{Shape: instruments.Sine, Frequency: f, Amplitude: 2}
	if err := g.Apply(ctx, 1, sine); err != nil {
		return 0, err
	}
	if err := g.Enable(ctx, 1, true); err != nil {
		return 0, err
	}
	volts := map[instruments.Relay]instruments.Volts{}
	for _, relay := range []instruments.Relay{input, output} {
		if err := s.Make(ctx, relay); err != nil {
			return 0, err
		}
		reading, err := m.Amplitude(ctx, sine)
		if err := errors.Join(err, s.Break(ctx, relay)); err != nil {
			return 0, err
		}
		volts[relay] = reading.Value
	}
	return float64(volts[output] / volts[input]), nil
}
