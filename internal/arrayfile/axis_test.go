package arrayfile_test

import (
	"fmt"
	"testing"
)

func TestAxesAndTextAreSkipped(t *testing.T) {
	one, two := [][]float64{{1.5}, {-2}, {0.25}}, [][]float64{{1.5, 4}, {-2, 3}, {0.25, 7}}
	checkReadable(t, []readable{
		{"time", "a.csv", "time,value\n0,1.5\n0.01,-2\n0.02,0.25\n", one, `column 1, "time", an axis`},
		{"rounded, with a unit", "a.csv", "Time (s);a;b\n0,003;1,5;4\n0,006;-2;3\n0,008;0,25;7\n", two, "an axis"},
		{"units below", "a.csv", "Time,CH1\ns,V\n0.1,1.5\n0.2,-2\n0.3,0.25\n", one, "an axis"},
		{"last", "a.csv", "value,t\n1.5,5\n-2,10\n0.25,15\n", one, `column 2, "t"`},
		{"beside an index", "a.csv", ",time,value\n0,0.0,1.5\n1,0.5,-2\n2,1.0,0.25\n", one, `column 2, "time"`},
		{"x and y", "a.csv", "x,y\n400,1.5\n402,-2\n404,0.25\n", one, "an axis"},
		{"x as data", "a.csv", "x,y\n1.5,4\n-2,3\n0.25,7\n", two, "header"},
		{"dates", "a.csv", "when,value\n2024-01-01 12:00,1.5\n2024-01-01 12:01,-2\n2024-01-01 12:02,0.25\n", one, "dates or times"},
		{"text", "a.csv", "a,label,b,remark\n1.5,on,4,\n-2,off,3,bad contact\n0.25,on,7,fine\n", two, "column 2, which holds text"},
		{"a row", "a.csv", "time,0.1,0.2,0.3\nvalue,1.5,-2,0.25\n", [][]float64{{1.5, -2, 0.25}}, "for an axis"},
	})
}

func TestADoubtfulAxisIsRefused(t *testing.T) {
	ramp := ""
	for i := range 9 {
		ramp += fmt.Sprintf("%.2f,%d.5\n", float64(i)/4, i*i%5)
	}
	checkRefused(t, []refused{
		{"no header", "a.csv", ramp, "could be an axis or data"},
		{"unknown name", "a.csv", "q,r\n" + ramp, "could be an axis or data"},
		{"uneven", "a.csv", "time,value\n0,1.5\n0.1,2\n0.2,1\n0.9,3\n", "steps are uneven"},
		{"a flaw beyond it", "a.csv", "time,a,b\n0,1.5,2\n1,2.5,x\n2,1,3\n", "row 3, column 3"},
	})
}
