// Package observe leads from the quantities of a model to the reports in a case file. All methods of fitting share it.
//
// A [Quantity] is an expression of the model's measures. [Reporting] says what share of it is reported, and how late.
// [Noise] is the distribution of a report about its expected value.
package observe

// Reporting makes each case appear in the data with some probability, so many days later.
type Reporting struct {
	Share float64
	Delay int
}
