// Package text holds the spellings that all layers share.
//
// names.go compares the codes and names of places as different publishers spell them. numbers.go writes counts
// and shares for people to read, and dates.go days and dates. words.go writes plurals and lists, and makes a user's text safe to print.
package text
