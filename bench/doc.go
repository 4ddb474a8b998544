// Package bench plans a verification, records it and evaluates it.
//
// NewPlan orders a suite's segments for a bench and a device. Record works
// through the plan on a Rig and writes what it did to a Journal. An Evaluator
// turns the journal and the scanned pages, or the recorder's files, into a
// Result. Recording and evaluation are joined by that evidence alone.
package bench
