// Package acceptance holds the tests that run the whole chain, from commands to
// the virtual bench through page images to the verdict.
package acceptance
