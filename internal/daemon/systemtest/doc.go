// Package systemtest holds the tests that put the whole daemon, on a virtual
// bench, through a bad night and through a browser.
package systemtest
