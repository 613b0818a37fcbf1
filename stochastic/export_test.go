package stochastic

// LargeLink lets tests build links on both sides of the threshold.
const LargeLink = largeLink
