package main

import (
	"os"
	"path/filepath"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

const generatedSize = 8 << 20

func generateFiles(folder string, shapes []xmltest.Shape) (files []string, err error) {
	for _, s := range shapes {
		name := filepath.Join(folder, s.Name+".xml")
		if err := os.WriteFile(name, s.Generate(generatedSize), 0o600); err != nil {
			return nil, err
		}
		files = append(files, name)
	}
	return files, nil
}
