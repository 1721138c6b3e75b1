package market

import (
	"bytes"
	"hash/crc32"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// The documentation quotes results on the sample, so it must not vary by platform or release.
func TestSampleIsTheSameEverywhere(t *testing.T) {
	if sum := crc32.ChecksumIEEE(Sample()); sum != 0x32b5b5d {
		t.Errorf("checksum %#x", sum)
	}
	var sum uint32
	for _, file := range SampleMandate() {
		sum = crc32.Update(sum, crc32.IEEETable, file.Content)
	}
	if sum != 0x75c86565 {
		t.Errorf("checksum of the mandate %#x", sum)
	}
}

func TestSampleReadsAsCleanDailyPricesWithSectors(t *testing.T) {
	data, err := Parse(SampleName, bytes.NewReader(Sample()), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if periods, n := data.Returns.Dims(); periods != sampleDays || n != 300 || data.PeriodsPerYear != 252 || len(data.Warnings) > 0 {
		t.Fatalf("%d×%d returns, %g a year, warnings %q", periods, n, data.PeriodsPerYear, data.Warnings)
	}
	within, across := 0.0, 0.0
	first := mat.Col(nil, 0, data.Returns)
	for j := 1; j < assetsPerSector; j++ {
		within += stat.Correlation(first, mat.Col(nil, j, data.Returns), nil)
		across += stat.Correlation(first, mat.Col(nil, assetsPerSector+j, data.Returns), nil)
	}
	if !(within > across && across > 0) {
		t.Errorf("correlations sum to %g within a sector and %g across", within, across)
	}
}
