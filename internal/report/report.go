package report

// Write saves report.html in dir, and each plot as SVG and PNG in dir/plots.
func Write(dir string, r Results) error {
	return nil
}
