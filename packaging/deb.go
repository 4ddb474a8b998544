package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"time"
)

// member is a file of a package.
type member struct {
	name string
	data []byte
	mode int64
}

// debianPackage returns a .deb (deb(5)), made without Debian's tools.
func debianPackage(root string, binary []byte, version, arch string) ([]byte, error) {
	payload := []member{{"usr/bin/eegbench", binary, 0o755}}
	var scripts []member
	for _, set := range []struct {
		pattern, folder string
		mode            int64
		list            *[]member
	}{
		{"packaging/eegbench.service", "lib/systemd/system", 0o644, &payload},
		{"packaging/60-eegbench.rules", "lib/udev/rules.d", 0o644, &payload},
		{"README.md", "usr/share/doc/eegbench", 0o644, &payload},
		{"docs/*.*", "usr/share/doc/eegbench/docs", 0o644, &payload},
		{"internal/report/internal/doc/fonts/LICENSE.txt", "usr/share/doc/eegbench/fonts", 0o644, &payload},
		{"configs/*.yaml", "usr/share/doc/eegbench/configs", 0o644, &payload},
		{"packaging/debian/p*", "", 0o755, &scripts},
	} {
		paths, _ := filepath.Glob(filepath.Join(root, set.pattern))
		if len(paths) == 0 {
			return nil, fmt.Errorf("no file matches %s", set.pattern)
		}
		for _, p := range paths {
			data, err := os.ReadFile(p)
			if err != nil {
				return nil, err
			}
			*set.list = append(*set.list, member{path.Join(set.folder, filepath.Base(p)), data, set.mode})
		}
	}
	payload = append(payload, member{"usr/share/bash-completion/completions/eegbench", []byte("source <(eegbench completion bash)\n"), 0o644})
	size := 0
	for _, m := range payload {
		size += len(m.data)/1024 + 1
	}
	fields, err := os.ReadFile(filepath.Join(root, "packaging/debian/control"))
	if err != nil {
		return nil, err
	}
	fields = fmt.Appendf(fields, "Version: %s\nArchitecture: %s\nInstalled-Size: %d\n", version, arch, size)
	control, controlErr := tarball(append(scripts, member{"control", fields, 0o644}))
	data, dataErr := tarball(payload)

	archive := []byte("!<arch>\n")
	for _, m := range []member{{"debian-binary", []byte("2.0\n"), 0o644}, {"control.tar.gz", control, 0o644}, {"data.tar.gz", data, 0o644}} {
		archive = fmt.Appendf(archive, "%-16s%-12d%-6d%-6d%-8o%-10d`\n", m.name, 0, 0, 0, 0o100000|m.mode, len(m.data))
		if archive = append(archive, m.data...); len(m.data)%2 == 1 {
			archive = append(archive, '\n')
		}
	}
	return archive, errors.Join(controlErr, dataErr)
}

func tarball(members []member) ([]byte, error) {
	var out bytes.Buffer
	zipped := gzip.NewWriter(&out)
	w := tar.NewWriter(zipped)
	var errs []error
	header := func(h tar.Header) {
		h.Name, h.ModTime, h.Uname, h.Gname, h.Format = "./"+h.Name, time.Now().Truncate(time.Second), "root", "root", tar.FormatGNU
		errs = append(errs, w.WriteHeader(&h))
	}
	made := map[string]bool{".": true}
	var folder func(name string)
	folder = func(name string) {
		if !made[name] {
			folder(path.Dir(name))
			made[name] = true
			header(tar.Header{Typeflag: tar.TypeDir, Name: name + "/", Mode: 0o755})
		}
	}
	for _, m := range members {
		folder(path.Dir(m.name))
		header(tar.Header{Typeflag: tar.TypeReg, Name: m.name, Mode: m.mode, Size: int64(len(m.data))})
		_, err := w.Write(m.data)
		errs = append(errs, err)
	}
	err := errors.Join(append(errs, w.Close(), zipped.Close())...)
	return out.Bytes(), err
}
