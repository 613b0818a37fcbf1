// Package chart draws report.html: one file that works offline, and opens with the answer, then the
// charts, then the inputs needed to repeat it.
//
// A command describes its [Page] with plain strings and numbers, from the files of its result folder
// alone, and [Write] does the rest. All text is escaped. NaN stands for a missing number anywhere.
//
// Charts are laid out here and not in the browser, once for wide screens and once for narrow ones. So
// they show without scripts, and the page, the SVG files and the PNG files cannot disagree.
package chart
