// Command packaging builds the release: static binaries, and Debian packages.
// Run it from the module's folder, through `make dist`.
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

func main() {
	version := flag.String("version", "", "the release's version")
	out := flag.String("out", "dist", "the folder for the release")
	targets := flag.String("targets", "linux/amd64,linux/arm64,windows/amd64,darwin/amd64,darwin/arm64", "the systems to build for")
	flag.Parse()
	if err := release(".", *out, debianVersion(*version), strings.Split(*targets, ",")); err != nil {
		fmt.Fprintln(os.Stderr, "packaging:", err)
		os.Exit(1)
	}
}

// debianVersion makes a tag or a commit's name begin with a digit.
func debianVersion(described string) string {
	v := strings.ReplaceAll(strings.TrimPrefix(described, "v"), "-", "+")
	if strings.Contains(v, ".") {
		return v
	}
	return strings.TrimSuffix("0.0.0+"+v, "+")
}

func release(root, out, version string, targets []string) error {
	out, err := filepath.Abs(out)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}
	var sums strings.Builder
	keep := func(name string, data []byte, mode os.FileMode) error {
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(data), name)
		fmt.Println(filepath.Join(out, name))
		return os.WriteFile(filepath.Join(out, name), data, mode)
	}
	for _, target := range targets {
		system, arch, _ := strings.Cut(target, "/")
		name := fmt.Sprintf("eegbench_%s_%s_%s", version, system, arch)
		if system == "windows" {
			name += ".exe"
		}
		binary, err := build(root, filepath.Join(out, name), version, system, arch)
		if err != nil {
			return err
		}
		if err := keep(name, binary, 0o755); err != nil {
			return err
		}
		if system != "linux" {
			continue
		}
		deb, err := debianPackage(root, binary, version, arch)
		if err != nil {
			return err
		}
		if err := keep(fmt.Sprintf("eegbench_%s_%s.deb", version, arch), deb, 0o644); err != nil {
			return err
		}
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), []byte(sums.String()), 0o644)
}

func build(root, path, version, system, arch string) ([]byte, error) {
	cmd := exec.Command("go", "build", "-trimpath", "-o", path,
		"-ldflags", "-s -w -X github.com/eegbench/eegbench/internal/version.stamp="+version, "./cmd/eegbench")
	cmd.Dir, cmd.Env = root, append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+arch)
	if output, err := cmd.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("building for %s/%s: %w\n%s", system, arch, err, output)
	}
	return os.ReadFile(path)
}
