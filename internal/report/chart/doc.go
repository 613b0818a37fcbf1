// Package chart draws report.html: one file that works offline, and opens with the answer, then the
// charts, then the inputs needed to repeat it.
//
// A command describes its [Page] with plain strings and numbers, from the files of its result folder
// alone, and [Write] does the rest. All text is escaped. NaN stands for a missing number anywhere.
//
// Charts are laid out here and not in the browser, once for wide screens and once for narrow ones. So
// they show without scripts, and the page, the SVG files and the PNG files cannot disagree.
//
// page.go and chart.go hold the types that callers fill in. Each kind of chart has a file (xy.go, histogram.go,
// bars.go, heatmap.go, network.go, multiples.go, spreadmap.go) that draws it as the shapes of package scene. They share
// scale.go (values to pixels), ticks.go, frame.go (axes), labels.go, legend.go, color.go, marker.go, layout.go (where
// a network's places lie) and areas.go (their outlines). arrange.go makes a page's blocks fit each other,
// view.go prepares each block for the template in assets, and write.go writes the files.
package chart
