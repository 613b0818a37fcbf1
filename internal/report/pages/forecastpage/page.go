// Package forecastpage draws forecasts of weekly counts.
package forecastpage
