// Package frozen is the folder of all that decides which graph a recorded reading gives. Stored datasets are verified by reading
// their networks again, so that must never change. Add a field to the record for anything new, with a zero value that keeps the
// old way.
package frozen
