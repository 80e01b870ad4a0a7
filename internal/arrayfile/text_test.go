package arrayfile_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"
)

const cleanCSV = "1.5,-2,0\n0.25,4,-6.5\n"

func textForms() []readable {
	const octave = "# Created by Octave 9\n# name: D\n# type: matrix\n# rows: 2\n# columns: 3\n 1.5 -2 0\n 0.25 4 -6.5\n\n\n"
	wide := slices.Repeat([]float64{0.123456789}, 9000)
	wideRow := strings.Repeat("0.123456789,", len(wide)-1) + "0.123456789\n"
	wideTabs, numbered := strings.ReplaceAll(wideRow, ",", "\t"), ""
	for i := range wide {
		numbered += "\t" + strconv.Itoa(i)
	}
	same := func(name, content, note string) readable { return readable{name, "a.csv", content, clean, note} }
	return []readable{
		same("commas", cleanCSV, ""),
		same("no last line end", "1.5,-2,0\n0.25,4,-6.5", ""),
		same("tabs", "1.5\t-2\t0\n0.25\t4\t-6.5\n", ""),
		same("aligned", "  1.5   -2\t 0  \n  0.25   4  -6.5\n", ""),
		same("commas and spaces", "1.5, -2 , 0\n0.25,\u00a04, −6.5\n", ""),
		same("semicolons", "1.5;-2;0\n0.25;4;-6.5\n", ""),
		same("bars", "1.5|-2|0\n0.25|4|-6.5\n", ""),
		same("CRLF", "1.5,-2,0\r\n0.25,4,-6.5\r\n\x1a", ""),
		same("CR", "1.5,-2,0\r0.25,4,-6.5\r", ""),
		same("UTF-8 mark", "\ufeff"+cleanCSV, ""),
		same("UTF-16", pack(le, utf16.Encode([]rune("\ufeff"+cleanCSV))...), ""),
		same("UTF-16 big-endian", pack(be, utf16.Encode([]rune("\ufeff"+cleanCSV))...), ""),
		same("UTF-16 unmarked", pack(le, utf16.Encode([]rune(cleanCSV))...), ""),
		same("UTF-32", pack(le, []rune("\ufeff"+cleanCSV)...), ""),
		same("quoted", `"1.5","-2","0"`+"\n"+`"0.25", "4","-6.5"`, ""),
		same("Fortran exponents", "0.15D+01 -2.d0 0\n+.25 40D-1 -65E-1\n", ""),
		same("decimal commas", "1,5;-2;0\n0,25;4;-6,5\n", "decimal marks"),
		same("decimal commas and tabs", "1,5\t-2\t0\n0,25\t4\t-6,5\n", "decimal marks"),
		same("decimal commas and spaces", "1,5 -2,0 0,0\n0,25 4,0 -6,5\n", "decimal marks"),
		same("quoted decimal commas", "\"1,5\",-2,0\n\"0,25\",4,\"-6,5\"\n", "decimal marks"),
		same("declared delimiter", "sep=;\n1,5;-2;0\n0,25;4;-6,5\n", "header"),
		same("header", "a,b,c\n"+cleanCSV, `skipped the header above row 2, which starts "a,b,c"`),
		same("header in Latin-1", "\xb5V,10 Hz,\"a, \"\"b\"\"\"\n"+cleanCSV, "header"),
		same("titles", "Run 3 of 12,,\nSamples,3\n,,\na,b,c\n"+cleanCSV, "above row 5"),
		same("title over spaces", "2 signals from bench 4\n1.5 -2 0\n0.25 4 -6.5\n", "header"),
		same("comments", "# a, b\n1.5,-2,0 # first\n  % more\n0.25,4,-6.5\n", "2 comment lines"),
		same("Octave", octave, "comment"),
		same("blank rows", "\n1.5,-2,0\n \n,,\n0.25,4,-6.5\n\n", "3 blank rows"),
		same("empty columns", ",1.5,-2,0,\n,0.25,4,-6.5,\n", "2 empty columns"),
		same("pandas", ",0,1,2\n0,1.5,-2.0,0.0\n1,0.25,4.0,-6.5\n", "column 1, an index"),
		same("pandas shuffled", ",0,1,2\n7,1.5,-2.0,0.0\n3,0.25,4.0,-6.5\n", "an index"),
		same("pandas names", ",a,b,c\n7,1.5,-2.0,0.0\n3,0.25,4.0,-6.5\n", "an index"),
		same("pandas dates", ",0,1,2\n2024-01-01,1.5,-2.0,0.0\n2024-01-02,0.25,4.0,-6.5\n", "an index"),
		same("pandas named index", "trial,0,1,2\n0,1.5,-2.0,0.0\n1,0.25,4.0,-6.5\n", "an index"),
		same("pandas without index", "0,1,2\n1.5,-2.0,0.0\n0.25,4.0,-6.5\n", "header"),
		same("pandas with spaces", " 0 1 2\n0 1.5 -2.0 0.0\n1 0.25 4.0 -6.5\n", "an index"),
		same("id column", "id,a,b,c\n1,1.5,-2,0\n2,0.25,4,-6.5\n", "an index"),
		same("row names", "name,a,b,c\nleft,1.5,-2,0\nright,0.25,4,-6.5\n", "an index"),
		same("R write.csv", "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1.5,-2,0\n\"2\",0.25,4,-6.5\n", "an index"),
		same("R write.csv2", "\"\";\"V1\";\"V2\";\"V3\"\n\"1\";1,5;-2;0\n\"2\";0,25;4;-6,5\n", "an index"),
		same("R write.table", "\"V1\" \"V2\" \"V3\"\n\"1\" 1.5 -2 0\n\"2\" 0.25 4 -6.5\n", "an index"),
		{"truth values", "a.csv", "True,TRUE,False\nFALSE,true,True\n", flags, ""},
		{"one column", "a.txt", "y\n0\n1.5\n", [][]float64{{0}, {1.5}}, "header"},
		{"pandas series", "a.csv", ",0\n0,1.5\n1,-2.0\n", [][]float64{{1.5}, {-2}}, "an index"},
		{"column of decimal commas", "a.csv", "1,5\n0\n-0,25\n", [][]float64{{1.5}, {0}, {-0.25}}, "decimal marks"},
		{"declared columns", "a.csv", "sep=,\n10,25\n", [][]float64{{10, 25}}, "header"},
		{"identity", "a.csv", "1,0\n0,1\n", [][]float64{{1, 0}, {0, 1}}, ""},
		{"small pairs", "a.csv", "1,2\n3,4\n", [][]float64{{1, 2}, {3, 4}}, "as two numbers"},
		{"counting data", "a.csv", "z,phi\n0,0\n1,0.5\n2,1.5\n", [][]float64{{0, 0}, {1, 0.5}, {2, 1.5}}, "read as data"},
		{"long rows from pandas", "a.tsv", numbered + "\n0\t" + wideTabs + "1\t" + wideTabs, [][]float64{wide, wide}, "an index"},
		{"shuffled series", "a.csv", ",0\n7,1.5\n3,-2.0\n", [][]float64{{1.5}, {-2}}, "an index"},
		{"series of counts", "a.csv", ",n\n0,345\n1,27\n", [][]float64{{345}, {27}}, "an index"},
		{"long rows", "a.csv", wideRow + wideRow, [][]float64{wide, wide}, ""},
	}
}

func textFlaws() []refused {
	flaw := func(name, content, want string) refused { return refused{name, "a.csv", content, want} }
	return []refused{
		flaw("missing cell", "1.5,-2,0\n0.25,,-6.5\n", "row 2, column 2 is empty"),
		flaw("missing first cell", ",-2,0\n0.25,4,-6.5\n", "row 1, column 1 is empty"),
		flaw("missing last cell", "1.5,-2,0\n0.25,4,\n", "row 2, column 3 is empty"),
		flaw("missing last cell above", "1.5,-2,\n0.25,4,1\n", "row 1, column 3 is empty"),
		flaw("missing under a name", "a,b,c\n1.5,-2,\n0.25,4,\n", "row 2, column 3 is empty"),
		flaw("missing between tabs", "1\t\t2\n3\t\t4\n", "row 1, column 2 is empty"),
		flaw("missing in a series", "y\n1.5\n\"\"\n2.5\n", "row 3, column 1 is empty"),
		flaw("only an index", ",a\n0,1.5\n1,\n", "row 3, column 2 is empty"),
		flaw("short row", "# note\n"+cleanCSV+"1,2\n", "row 4, column 3: this row has 2 numbers and row 2 has 3"),
		flaw("sizes on top", "2 3\n1.5 -2 0\n0.25 4 -6.5\n", "row 2, column 3"),
		flaw("NaN on top", "NaN,nan,NA\n"+cleanCSV, `row 1, column 1: "NaN" is not a finite number`),
		flaw("Inf", cleanCSV+"1,-Inf,3\n", "row 3, column 2"),
		flaw("overflow", "1e999\n", "row 1, column 1"),
		flaw("spreadsheet error", cleanCSV+"#N/A,2,3\n", "row 3, column 1"),
		flaw("spreadsheet error alone", "1.5\n#DIV/0!\n2.5\n", "row 2, column 1"),
		flaw("typo on top", "1.5,x,0\n0.25,4,-6.5\n", `row 1, column 2: "x" is not a number`),
		flaw("typo in the corner", "l.5,-2,0\n0.25,4,-6.5\n", "row 1, column 1"),
		flaw("typo in one column", "1.5x\n2.5\n", "row 1, column 1"),
		flaw("word before a number", "about 1.5\t-2\t0\n0.25\t4\t-6.5\n", "row 1, column 1"),
		flaw("word in one column", "about 1.5\n2.5\n", "row 1, column 1"),
		flaw("wide digits", "１．５\n2.5\n", "row 1, column 1"),
		flaw("footer", cleanCSV+"Total,2,-6.5\n", "row 3, column 1"),
		flaw("open quote", "1.5,\"2", "row 1, column 2"),
		flaw("late flaw", strings.Repeat(cleanCSV, 500)+"1,x,3\n", "row 1001, column 2"),
		flaw("both marks", "1,5;2\n1.234;3\n", "another decimal mark"),
		flaw("thousands", "\"1,234\",5\n\"2,500\",6\n", "thousands"),
		flaw("thousands with points", "1.234;5\n2.500;6\n", "thousands"),
		flaw("pairs or decimals", "0,25\n0,25\n", "could be two numbers, or one with a decimal comma"),
		flaw("index or data", "0,1.5,2\n1,0.5,3\n2,0.5,4\n", "could be data or an index"),
		flaw("header or data", "0,1,2\n5,4,3\n", "could be data or the numbers of the columns"),
		flaw("series header or data", "0\n0.5\n0.25\n", "could be data or the numbers of the columns"),
		flaw("columns numbered from 1", "1,2,3,4,5,6,7,8\n0,0,0.5,0,0,0,0,0\n", "write its 1 as 1.0"),
		flaw("two indices", ",Unnamed: 0,a\n0,0,1.5\n1,1,2.5\n", "second index"),
		flaw("complex", "1+2i,3\n", "complex"),
		flaw("words", "a,b\nc,d\n", "no numbers"),
		flaw("only comments", "# a\n", "no numbers"),
		flaw("binary", "\x01\x02\x00\x00\xff\x07\x00\x00", "not an array file"),
		flaw("two Octave variables", "# Created by Octave 9\n# name: a\n# type: scalar\n1\n# name: b\n# type: scalar\n2\n", "-v7"),
		flaw("Octave sparse", "# Created by Octave 9\n# name: a\n# type: sparse matrix\n1 1 0.5\n", "-v7"),
		flaw("Matrix Market", "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 0.5\n", "Matrix Market"),
	}
}

func TestTextForms(t *testing.T) { checkReadable(t, textForms()) }
func TestTextFlaws(t *testing.T) { checkRefused(t, textFlaws()) }
