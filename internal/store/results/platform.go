package results

import (
	"fmt"
	"path"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"golang.org/x/sys/cpu"

	"github.com/pendolo/pendolo/internal/fault"
)

// platform names the system and the processor family, as in "linux/arm64" or "linux/amd64+fma".
//
// Families round floating-point functions differently. So does amd64 within itself: math.Exp uses fused multiply-add
// where the processor has it, and a program built for GOAMD64=v3 or higher uses it in any expression.
func platform() string {
	name := runtime.GOOS + "/" + runtime.GOARCH
	if runtime.GOARCH != "amd64" {
		return name
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "GOAMD64" && setting.Value >= "v3" {
				return name + "+v3"
			}
		}
	}
	if cpu.X86.HasAVX && cpu.X86.HasFMA {
		return name + "+fma"
	}
	return name
}

// AddPlatforms adds the platforms that the manifest lacks.
func (m *Manifest) AddPlatforms(platforms ...string) {
	m.Platforms = slices.Compact(slices.Sorted(slices.Values(slices.Concat(m.Platforms, platforms))))
}

// RecordPlatform notes that this process adds units to the folder's work. A resumed folder has it written down at
// once, since the process may be killed before it writes its own manifest.
func (f *Folder) RecordPlatform() error {
	if slices.Contains(f.Manifest.Platforms, platform()) {
		return nil
	}
	f.Manifest.AddPlatforms(platform())
	if !f.resumed {
		return f.writeManifest()
	}
	amended := f.resumedFrom
	amended.Platforms = f.Manifest.Platforms
	return replace(f.Dir, ManifestFile, amended.write)
}

// PlatformWarning returns nil, unless the results come from more than one processor family.
func (m *Manifest) PlatformWarning() fault.Warning {
	families := map[string]bool{}
	for _, name := range m.Platforms {
		families[path.Base(name)] = true
	}
	if len(families) < 2 {
		return nil
	}
	cause := fmt.Sprintf("the work was done on processor families that round differently (%s): the results are valid, "+
		"but no single machine repeats them byte for byte", strings.Join(m.Platforms, ", "))
	return fault.Warn("", 0, cause, "if they must be repeatable, do all the work on one family")
}
